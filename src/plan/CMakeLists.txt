stax_module(
  plan
  SOURCES build_files.cpp
          cmake_project.cpp
          cmake_project_cache.cpp
          common_targets.cpp
          conventions.cpp
          default_target.cpp
          environment.cpp
          extras.cpp
          find_modules.cpp
          install_rules.cpp
          launcher.cpp
          links.cpp
          lookups.cpp
          needs.cpp
          other_projects.cpp
          package_contents.cpp
          package_files.cpp
          package_names.cpp
          package_plan.cpp
          pkg_config.cpp
          prebuilt.cpp
          selection.cpp
          target_list.cpp
          target_rules.cpp
          toolchain_files.cpp
  USES listfile model store)
