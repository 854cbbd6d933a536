stax_module(
  toolchain
  SOURCES binary_format.cpp
          elf.cpp
          gnu_call.cpp
          gnu_driver.cpp
          gnu_probe.cpp
          mach_o.cpp
          toolchain_files.cpp
  USES model)
