stax_module(
  emit
  SOURCES bazel_aliases.cpp bazel_blueprint.cpp
          bazel_files.cpp
          bazel_hub.cpp
          bazel_launcher.cpp
          bazel_own_build.cpp bazel_package.cpp bazel_platforms.cpp bazel_repositories.cpp
          cmake_output.cpp cmake_own_files.cpp
          cmake_record.cpp
          cmake_script.cpp
          cmake_targets.cpp
          install_folder.cpp
          launcher.cpp
          starlark.cpp
  USES format oci plan)

# The functions that the generated CMake code calls travel inside the helper, so that the two always match.
file(GLOB runtime_files CONFIGURE_DEPENDS runtime/*.cmake)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${runtime_files})
set(runtime "cmake_policy(VERSION 3.25...4.0)\n")
foreach(runtime_file IN LISTS runtime_files)
  file(READ ${runtime_file} text)
  string(APPEND runtime "\n${text}")
endforeach()
configure_file(cmake_runtime.h.in generated/emit/cmake_runtime.h @ONLY)
target_include_directories(stax_emit_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
