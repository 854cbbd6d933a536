stax_module(
  bazel
  SOURCES aliases.cpp
          archives.cpp
          build_file.cpp
          build_tree.cpp
          compile_groups.cpp
          compiled_rules.cpp
          declared_targets.cpp
          described.cpp
          files.cpp
          generate.cpp
          hub.cpp
          launcher.cpp
          link_rules.cpp
          named_repositories.cpp
          needed_packages.cpp
          newer_platforms.cpp
          own_build.cpp
          package_repository.cpp
          plan_file.cpp
          platforms.cpp
          repositories.cpp
          rule_loads.cpp
          starlark.cpp
          starlark_file.cpp
          translation.cpp
          translator.cpp
          upstream_labels.cpp
          watches.cpp
  USES cmake project)

# The rules that the generated BUILD files load travel inside the helper, so that the two always match.
foreach(name builtin cc rules rules_cc skylib)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS runtime/${name}.bzl)
  file(READ runtime/${name}.bzl ${name}_bzl)
endforeach()
configure_file(runtime.h.in generated/bazel/runtime.h @ONLY)
target_include_directories(stax_bazel_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
