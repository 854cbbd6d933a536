# The libraries that stax itself links. Read by its own build, and by users of the installed C++ library.

find_package(Threads)
find_package(PkgConfig QUIET)
find_package(fmt QUIET)
find_package(nlohmann_json QUIET)
find_package(yaml-cpp QUIET)
find_package(CLI11 QUIET)
find_package(OpenSSL QUIET COMPONENTS Crypto)
find_package(CURL 7.77 QUIET)
find_package(LibArchive QUIET)
find_package(ZLIB QUIET)
if(PkgConfig_FOUND)
  pkg_check_modules(StaxZstd QUIET IMPORTED_TARGET libzstd)
  pkg_check_modules(StaxIsal QUIET IMPORTED_TARGET libisal)
endif()

block()
set(names fmt nlohmann_json yaml-cpp CLI11 OpenSSL CURL LibArchive ZLIB PkgConfig StaxZstd)
set(debian_packages
    libfmt-dev nlohmann-json3-dev libyaml-cpp-dev libcli11-dev libssl-dev libcurl4-openssl-dev libarchive-dev
    zlib1g-dev pkgconf libzstd-dev)
set(missing "")
foreach(name debian_package IN ZIP_LISTS names debian_packages)
  if(NOT ${name}_FOUND)
    string(APPEND missing " ${debian_package}")
  endif()
endforeach()
if(missing)
  message(FATAL_ERROR "stax needs libraries that are not installed. On Debian or Ubuntu:\n"
                      "  sudo apt-get install${missing}")
endif()
endblock()

# yaml-cpp 0.7 has no namespaced target.
if(NOT TARGET yaml-cpp::yaml-cpp)
  add_library(yaml-cpp::yaml-cpp INTERFACE IMPORTED)
  target_link_libraries(yaml-cpp::yaml-cpp INTERFACE yaml-cpp)
endif()
