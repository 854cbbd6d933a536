stax_module(
  buildfiles
  SOURCES cmake_project.cpp
          cmake_project_cache.cpp
          common_targets.cpp
          default_target.cpp
          extras.cpp
          guarded_text.cpp
          install_rules.cpp
          library_settings.cpp
          lookups.cpp
          option_effects.cpp
          other_projects.cpp
          platform_variables.cpp
          target_list.cpp
          target_rules.cpp
          variant.cpp
  USES listfile plan)
