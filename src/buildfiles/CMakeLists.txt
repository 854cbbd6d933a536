stax_module(
  buildfiles
  SOURCES cmake_project.cpp
          cmake_project_cache.cpp
          common_targets.cpp
          default_target.cpp
          extras.cpp
          install_rules.cpp
          lookups.cpp
          other_projects.cpp
          target_list.cpp
          target_rules.cpp
          variant.cpp
  USES listfile plan)
