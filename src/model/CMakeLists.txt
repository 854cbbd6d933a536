stax_module(
  model
  SOURCES platform.cpp reference.cpp
  USES base)
