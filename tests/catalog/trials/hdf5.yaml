debian: {trixie: hdf5}
tag: hdf5_{version}
headers: hdf5.h
check: H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0
