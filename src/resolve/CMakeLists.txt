stax_module(
  resolve
  SOURCES conflicts.cpp look_ahead.cpp naming.cpp pins.cpp resolver.cpp walk.cpp
  USES model)
