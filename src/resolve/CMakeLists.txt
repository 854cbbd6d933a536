stax_module(
  resolve
  SOURCES conflicts.cpp
          lock_draft.cpp
          locked_pins.cpp
          look_ahead.cpp
          naming.cpp
          negotiation.cpp
          no_fit.cpp
          ordering.cpp
          outdated.cpp
          pins.cpp
          place.cpp
          resolver.cpp
          trail.cpp
          version_catalog.cpp
          version_chooser.cpp
          walk.cpp
  USES model)
