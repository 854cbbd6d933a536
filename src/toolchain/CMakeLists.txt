stax_module(
  toolchain
  SOURCES toolchain_files.cpp
  USES model)
