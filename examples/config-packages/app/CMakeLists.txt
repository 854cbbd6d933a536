cmake_minimum_required(VERSION 3.25)
project(config_packages CXX)

find_package(Stax REQUIRED)
stax_add_packages()

add_executable(app main.cpp)
# Both spellings work: the one that stax gives, and the one that the authors of the package chose.
target_link_libraries(app PRIVATE spdlog::spdlog abseil::strings absl::optional)
