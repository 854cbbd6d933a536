stax_module(
  compile
  SOURCES build_cache.cpp
          cmake_build.cpp
          cmake_choice.cpp
          cmake_install.cpp
          cmake_report.cpp
          cmake_run.cpp
          cmake_targets.cpp
          cmake_toolchain.cpp
          cmake_usage.cpp
          collect.cpp
          compile.cpp
          compile_plan.cpp
          configure_build.cpp
          entry.cpp
          exposure.cpp
          flags.cpp
          installed_tree.cpp
          job_slots.cpp
          key.cpp
          machine_use.cpp
          meson_build.cpp
          package_build.cpp
          probe.cpp
          relocate.cpp
          step.cpp
          targets_build.cpp
          toolchain.cpp
  USES fetch publish run system usage)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS BuildHooks.cmake)
file(READ BuildHooks.cmake hooks)
configure_file(scripts.h.in generated/compile/scripts.h @ONLY)
target_include_directories(stax_compile_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
