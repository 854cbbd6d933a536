stax_module(
  bazel
  SOURCES aliases.cpp
          build_file.cpp
          files.cpp
          generate.cpp
          hub.cpp
          launcher.cpp
          own_build.cpp
          plan_file.cpp
          platforms.cpp
          repositories.cpp
          starlark.cpp
          watches.cpp
  USES project)
