cmake_minimum_required(VERSION 3.25)
project(codegen CXX)

find_package(Stax REQUIRED)
stax_add_packages()

add_custom_command(
  OUTPUT units.cpp
  COMMAND gperf::gperf --output-file=units.cpp ${CMAKE_CURRENT_SOURCE_DIR}/units.gperf
  DEPENDS units.gperf gperf::gperf
  COMMENT "Generating the table of units"
  VERBATIM)

add_executable(app main.cpp units.cpp)
target_include_directories(app PRIVATE .)
target_link_libraries(app PRIVATE fmt::fmt zlib::zlib)
