stax_module(
  model
  SOURCES declarations.cpp manifest.cpp platform.cpp reach.cpp reference.cpp version.cpp
  USES base)
