stax_module(
  launcher
  SOURCES compiler.cpp
          job_slots.cpp
          journal.cpp
          launcher.cpp
          objects.cpp
          settings.cpp
  USES toolchain)
