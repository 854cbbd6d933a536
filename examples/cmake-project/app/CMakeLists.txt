cmake_minimum_required(VERSION 3.25)
project(cmake_project CXX)

find_package(Stax REQUIRED)
stax_add_packages()

add_executable(app main.cpp)
target_link_libraries(app PRIVATE googletest::gtest)
