stax_module(
  system
  SOURCES check.cpp need.cpp probe.cpp
  USES model)
