stax_module(
  inspect
  SOURCES build_files.cpp
          build_system.cpp
          components.cpp
          config_targets.cpp
          conventions.cpp
          find_modules.cpp
          licence_files.cpp
          needs.cpp
          observed_lookups.cpp
          optional_parts.cpp
          package_contents.cpp
          package_names.cpp
          target_names.cpp
  USES buildfiles toolchain)
