# The libraries that stax itself links. Read by its own build, and by users of the installed C++ library.

cmake_policy(VERSION 3.25...4.0)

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

# yaml-cpp 0.7 has no namespaced target.
if(TARGET yaml-cpp AND NOT TARGET yaml-cpp::yaml-cpp)
  add_library(yaml-cpp::yaml-cpp INTERFACE IMPORTED)
  target_link_libraries(yaml-cpp::yaml-cpp INTERFACE yaml-cpp)
endif()

# The Debian packages with the headers of the libraries that `wanted` mentions. ALL stands for those that building stax
# cannot do without. With LACKING, only those that were not found.
function(_stax_debian_packages result wanted)
  set(targets
      fmt::fmt nlohmann_json::nlohmann_json yaml-cpp::yaml-cpp CLI11::CLI11 OpenSSL::Crypto CURL::libcurl
      LibArchive::LibArchive ZLIB::ZLIB PkgConfig::StaxZstd)
  set(packages
      libfmt-dev nlohmann-json3-dev libyaml-cpp-dev libcli11-dev libssl-dev libcurl4-openssl-dev libarchive-dev
      zlib1g-dev libzstd-dev)
  if(wanted STREQUAL "ALL")
    set(wanted ${targets})
  endif()
  list(APPEND targets PkgConfig::StaxIsal)
  list(APPEND packages libisal-dev)

  set(chosen "")
  foreach(target package IN ZIP_LISTS targets packages)
    if(wanted MATCHES "${target}" AND NOT ("LACKING" IN_LIST ARGN AND TARGET ${target}))
      list(APPEND chosen ${package})
    endif()
  endforeach()
  if(NOT ("LACKING" IN_LIST ARGN AND PkgConfig_FOUND))
    list(APPEND chosen pkgconf)
  endif()
  set(${result} "${chosen}" PARENT_SCOPE)
endfunction()

# Says what to install, or gives nothing if all the `wanted` libraries were found.
function(_stax_lacking_libraries result wanted)
  _stax_debian_packages(lacking "${wanted}" LACKING)
  list(JOIN lacking " " advice)
  if(advice)
    string(PREPEND advice "stax needs libraries that are not installed. On Debian or Ubuntu:\n  sudo apt-get install ")
  endif()
  set(${result} "${advice}" PARENT_SCOPE)
endfunction()
