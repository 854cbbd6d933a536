debian: {trixie: nanoflann}
headers: nanoflann.hpp
check: nanoflann::KNNResultSet<float>(1).empty()
