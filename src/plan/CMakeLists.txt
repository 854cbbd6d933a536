stax_module(
  plan
  SOURCES blueprint.cpp
          conventions.cpp
          environment.cpp
          launcher.cpp
          links.cpp
          package_files.cpp
          provision.cpp
          selection.cpp
  USES model store)
