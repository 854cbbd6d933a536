stax_module(
  project
  SOURCES bazel.cpp
          build.cpp
          build_facts.cpp
          cache.cpp
          cache_entries.cpp
          cache_verify.cpp
          cmake.cpp
          cmake_subproject.cpp
          edit.cpp
          edit_entries.cpp
          global_build.cpp
          last_build.cpp
          lock_changes.cpp
          materialise.cpp
          project.cpp
          push.cpp
          resolution.cpp
          run_environment.cpp
          store_use.cpp
          system_needs.cpp
          tidy.cpp
          vendor.cpp
          workspace.cpp
          yank.cpp
  USES emit publish source system)
