stax_module(
  compile
  SOURCES build_cache.cpp
          checks.cpp
          cmake_build.cpp
          cmake_choice.cpp
          cmake_headers.cpp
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
          exposure.cpp
          file_api.cpp
          flags.cpp
          install_prefix.cpp
          installed_tree.cpp
          job_slots.cpp
          key.cpp
          machine_use.cpp
          meson_build.cpp
          module_usage.cpp
          package_build.cpp
          portable_usage.cpp
          probe.cpp
          relocate.cpp
          reported_target.cpp
          result.cpp
          step.cpp
          targets_build.cpp
          toolchain.cpp
          trial_link.cpp
  USES fetch publish run system usage)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS BuildHooks.cmake Report.cmake)
file(READ BuildHooks.cmake hooks)
file(READ Report.cmake report)
configure_file(scripts.h.in generated/compile/scripts.h @ONLY)
target_include_directories(stax_compile_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
