stax_module(
  cmake
  SOURCES call.cpp
          check_link.cpp
          generate.cpp
          header_layout.cpp
          install.cpp
          loader.cpp
          offer.cpp
          on_demand.cpp
          output.cpp
          own_targets.cpp
          package_warnings.cpp
          prebuilt_call.cpp
          private_copy.cpp
          programs.cpp
          properties.cpp
          record.cpp
          redirects.cpp
          script.cpp
          shipment.cpp
          subproject.cpp
          targets.cpp
  USES project)

# The functions that the generated CMake code calls travel inside the helper, so that the two always match.
file(GLOB runtime_files CONFIGURE_DEPENDS runtime/*.cmake)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${runtime_files})
set(runtime "cmake_policy(VERSION 3.25...4.0)\n")
foreach(runtime_file IN LISTS runtime_files)
  file(READ ${runtime_file} text)
  if(runtime_file MATCHES "/Prelude.cmake$")
    set(prelude "${text}")
  elseif(runtime_file MATCHES "/CheckHook.cmake$")
    set(check_hook "${text}")
  else()
    string(APPEND runtime "\n${text}")
  endif()
endforeach()
configure_file(runtime.h.in generated/cmake/runtime.h @ONLY)
target_include_directories(stax_cmake_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
