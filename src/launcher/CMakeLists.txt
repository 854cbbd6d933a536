stax_module(
  launcher
  SOURCES compiler.cpp
          job_slots.cpp
          journal.cpp
          launcher.cpp
          settings.cpp
  USES toolchain)
