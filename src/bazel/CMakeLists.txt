stax_module(
  bazel
  SOURCES aliases.cpp
          blueprint.cpp
          build_file.cpp
          files.cpp
          generate.cpp
          hub.cpp
          launcher.cpp
          own_build.cpp
          platforms.cpp
          repositories.cpp
          starlark.cpp
  USES project)
