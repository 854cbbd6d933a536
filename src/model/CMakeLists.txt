stax_module(
  model
  SOURCES archive_source.cpp
          component.cpp
          declarations.cpp
          description.cpp
          git_source.cpp
          language.cpp
          local_source.cpp
          manifest.cpp
          platform.cpp
          platform_condition.cpp
          provided_source.cpp
          range.cpp
          reference.cpp
          registry_source.cpp
          source.cpp
          version.cpp
          yank.cpp
  USES base)
