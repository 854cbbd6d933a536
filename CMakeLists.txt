cmake_minimum_required(VERSION 3.25...4.0)
project(
  stax
  VERSION 0.1.0
  DESCRIPTION "A package manager for C and C++ builds, on any OCI registry"
  LANGUAGES CXX)

option(BUILD_TESTING "Build the unit tests" ON)
option(STAX_WERROR "Treat compiler warnings as errors" OFF)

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

include(GNUInstallDirs)
include(cmake/private/Dependencies.cmake)

add_subdirectory(src)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests/unit)
endif()
