cmake_minimum_required(VERSION 3.25...4.0)

# Through FetchContent or add_subdirectory, a project wants stax_add_packages(). The helper must be built for the host
# and before the project is configured, so it cannot be one of the project's targets.
if(NOT CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  include(cmake/Stax.cmake)
  return()
endif()

project(
  stax
  VERSION 0.1.0
  DESCRIPTION "A package manager for C and C++ builds, on any OCI registry"
  LANGUAGES CXX)

option(BUILD_TESTING "Build the unit tests" ON)
option(STAX_WERROR "Treat compiler warnings as errors" OFF)
option(STAX_LOAD_ON_DEMAND "Start quickly, by loading the large libraries on first use" ON)
option(CMAKE_UNITY_BUILD "Compile each module as one unit, so that headers are parsed once" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Designated initializers leave members out on purpose.
add_compile_options(-Wall -Wextra -Wconversion -Wno-missing-field-initializers $<$<BOOL:${STAX_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC takes the members that such an initializer leaves to their defaults for uninitialized, and the sources of a
  # unity build for headers.
  add_compile_options(-Wno-maybe-uninitialized -Wno-subobject-linkage)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  # libstdc++ 12's std::stable_sort calls a function that it has itself deprecated.
  add_compile_options(-Wno-deprecated-declarations)
endif()
if(WIN32)
  # libcurl's and libarchive's headers bring windows.h. A whole module has more sections than plain COFF can count.
  add_compile_definitions(NOGDI NOMINMAX WIN32_LEAN_AND_MEAN _WIN32_WINNT=0x0A00)
  add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wa,-mbig-obj>)
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}") # as fast here, and builds sooner

include(GNUInstallDirs)
include(cmake/private/Dependencies.cmake)
_stax_lacking_libraries(advice ALL)
if(advice)
  message(FATAL_ERROR "${advice}")
endif()
include(cmake/private/Linking.cmake)

add_subdirectory(src)
add_subdirectory(tool)
include(cmake/private/Install.cmake)
include(cmake/packaging/Packages.cmake)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests/unit)
  if(NOT WIN32)
    add_subdirectory(tests/bench)
    add_subdirectory(tests/fuzz)
  endif()
endif()
