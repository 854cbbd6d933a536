stax_module(
  plan
  SOURCES conventions.cpp
          environment.cpp
          launcher.cpp
          links.cpp
          package_contents.cpp
          package_files.cpp
          package_plan.cpp
          selection.cpp
  USES model store)
