# The resources of stax.exe: its manifest, and the program that its launchers are made of.

enable_language(RC)

# It needs no DLL but those of Windows. Its own manifest keeps Windows from asking for an administrator when a launcher
# has a name such as setup.exe or patch.exe.
set(manifest "1 24 \"${CMAKE_CURRENT_SOURCE_DIR}/stax.manifest\"\n")
file(GENERATE OUTPUT shim.rc CONTENT "${manifest}")
add_executable(stax_shim shim.cpp ${CMAKE_CURRENT_BINARY_DIR}/shim.rc)
target_include_directories(stax_shim PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_options(stax_shim PRIVATE -static -s -Wl,--gc-sections,--no-insert-timestamp)
set_target_properties(stax_shim PROPERTIES RUNTIME_OUTPUT_DIRECTORY $<1:${CMAKE_CURRENT_BINARY_DIR}>)

set(shim ${CMAKE_CURRENT_BINARY_DIR}/stax_shim.exe)
file(GENERATE OUTPUT stax.rc CONTENT "${manifest}SHIM PROGRAM \"${shim}\"\n")
add_library(stax_resources OBJECT ${CMAKE_CURRENT_BINARY_DIR}/stax.rc)
add_dependencies(stax_resources stax_shim)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/stax.rc
                            PROPERTIES OBJECT_DEPENDS "${shim};${CMAKE_CURRENT_SOURCE_DIR}/stax.manifest")
