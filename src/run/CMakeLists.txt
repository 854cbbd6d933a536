stax_module(
  run
  SOURCES environment.cpp
          launcher.cpp
  USES plan)
