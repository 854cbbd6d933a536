stax_module(
  resolve
  SOURCES conflicts.cpp
          lock_builder.cpp
          locked_pins.cpp
          naming.cpp
          no_fit.cpp
          ordering.cpp
          outdated.cpp
          pins.cpp
          place.cpp
          prefetcher.cpp
          resolver.cpp
          version_catalog.cpp
          version_chooser.cpp
          version_selection.cpp
          walk.cpp
          walk_stack.cpp
  USES model)
