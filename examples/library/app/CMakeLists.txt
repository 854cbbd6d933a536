cmake_minimum_required(VERSION 3.25)
project(app LANGUAGES CXX)

find_package(Stax 0.1 REQUIRED COMPONENTS library)

add_executable(app main.cpp)
target_link_libraries(app PRIVATE Stax::stax)
