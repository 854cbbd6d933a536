description: Reads and writes HDF5 files of scientific data
cpe: "cpe:2.3:a:hdfgroup:hdf5"
git: https://github.com/HDFGroup/hdf5
aliases: [hdf5-serial]
needs: [zlib]
cmake: {options: {HDF5_BUILD_TOOLS: OFF, HDF5_BUILD_UTILS: OFF, HDF5_ENABLE_SZIP_SUPPORT: OFF}}
versions:
  ">=2": {cmake: {options: {HDF5_ENABLE_ZLIB_SUPPORT: ON}}}
  "<2": {cmake: {options: {HDF5_ENABLE_Z_LIB_SUPPORT: ON}}}
features:
  cpp:
    description: The C++ interface
    cmake: {options: {HDF5_BUILD_CPP_LIB: ON}}
  szip: {needs: [libaec], cmake: {options: {HDF5_ENABLE_SZIP_SUPPORT: ON}}}
  tools:
    description: h5dump and the other programs
    cmake: {options: {HDF5_BUILD_TOOLS: ON}}
systemPackages: {apt: [libhdf5-dev]}
