stax_module(
  model
  SOURCES declarations.cpp
          git_source.cpp
          manifest.cpp
          platform.cpp
          range.cpp
          reach.cpp
          reference.cpp
          version.cpp
          yank.cpp
  USES base)
