stax_module(
  buildfiles
  SOURCES call_text.cpp
          cmake_project.cpp
          cmake_project_cache.cpp
          common_targets.cpp
          default_target.cpp
          extras.cpp
          guarded_text.cpp
          install_rules.cpp
          library_settings.cpp
          lookups.cpp
          make_projects.cpp
          meson_project.cpp
          option_effects.cpp
          platform_variables.cpp
          target_list.cpp
          target_rules.cpp
          variant.cpp
  USES listfile plan)
