find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
if(NOT WIN32)
  list(FILTER sources EXCLUDE REGEX "/windows/[^/]+$")
endif()
add_executable(stax_unit_tests ${sources})
target_include_directories(stax_unit_tests PRIVATE .)
target_link_libraries(stax_unit_tests PRIVATE stax_library stax_bazel GTest::gmock_main rapidcheck
                                              LibArchive::LibArchive)
add_test(NAME unit COMMAND stax_unit_tests)
