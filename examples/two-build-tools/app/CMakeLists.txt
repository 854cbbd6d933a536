cmake_minimum_required(VERSION 3.25)
project(two_build_tools C)

find_package(Stax REQUIRED)
stax_add_packages()

add_executable(app main.c)
target_link_libraries(app PRIVATE libpng::libpng zlib::zlib)
