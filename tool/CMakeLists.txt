file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp)
add_executable(stax ${sources})
target_include_directories(stax PRIVATE .)
target_link_libraries(stax PRIVATE stax_library stax_audit stax_project CLI11::CLI11)
set_source_files_properties(main.cpp PROPERTIES COMPILE_DEFINITIONS STAX_VERSION="${PROJECT_VERSION}")
# The generator expression keeps multi-config generators from adding a folder of their own.
set_target_properties(stax PROPERTIES RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/bin>)
