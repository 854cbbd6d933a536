stax_module(
  toolchain
  SOURCES archive_members.cpp
          binary_file.cpp
          binary_format.cpp
          driver.cpp
          elf.cpp
          gnu_call.cpp
          gnu_driver.cpp
          gnu_probe.cpp
          mach_o.cpp
          msvc_call.cpp
          msvc_driver.cpp
          msvc_probe.cpp
          pe.cpp
          toolchain_files.cpp
          verbose_output.cpp
  USES model)
