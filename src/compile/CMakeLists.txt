stax_module(
  compile
  SOURCES automake_extras.cpp
          build_cache.cpp
          build_log.cpp
          checks.cpp
          cmake_build.cpp
          cmake_choice.cpp
          cmake_cxx_settings.cpp
          cmake_headers.cpp
          cmake_install.cpp
          cmake_report.cpp
          cmake_run.cpp
          cmake_targets.cpp
          cmake_toolchain.cpp
          cmake_trace.cpp
          cmake_usage.cpp
          collect.cpp
          compile.cpp
          compile_plan.cpp
          configure_build.cpp
          configure_logs.cpp
          dependency_use.cpp
          exposure.cpp
          file_api.cpp
          flags.cpp
          install_prefix.cpp
          installed_tree.cpp
          interface.cpp
          key.cpp
          launchers.cpp
          machine.cpp
          machine_use.cpp
          machine_view.cpp
          make_build.cpp
          make_variables.cpp
          meson_build.cpp
          module_usage.cpp
          object_index.cpp
          observer.cpp
          overlooked.cpp
          package_build.cpp
          places.cpp
          portable_usage.cpp
          probe.cpp
          record.cpp
          relocate.cpp
          reported_target.cpp
          requirements.cpp
          result.cpp
          result_finder.cpp
          result_maker.cpp
          schedule.cpp
          shared_libraries.cpp
          step.cpp
          store_guard.cpp
          targets_build.cpp
          toolchain.cpp
          toolchain_contents.cpp
          trial_link.cpp
  USES fetch launcher publish run system usage)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS BuildHooks.cmake Report.cmake)
file(READ BuildHooks.cmake hooks)
file(READ Report.cmake report)
configure_file(scripts.h.in generated/compile/scripts.h @ONLY)
target_include_directories(stax_compile_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
