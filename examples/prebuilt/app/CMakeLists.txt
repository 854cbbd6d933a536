cmake_minimum_required(VERSION 3.25)
project(prebuilt CXX)

find_package(Stax REQUIRED)
stax_add_packages()

add_executable(app main.cpp)
target_link_libraries(app PRIVATE zlib::zlib)
target_compile_definitions(app PRIVATE "PANGRAM_FILE=\"${texts_SOURCE_DIR}/pangram.txt\"")
