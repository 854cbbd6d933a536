stax_module(
  project
  SOURCES bazel.cpp
          build.cpp
          cmake.cpp
          cmake_subproject.cpp
          lock_changes.cpp
          materialise.cpp
          project.cpp
          push.cpp
          resolution.cpp
          vendor.cpp
          workspace.cpp
          yank.cpp
  USES emit publish source)
