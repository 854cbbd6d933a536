stax_module(
  plan
  SOURCES links.cpp
          package_files.cpp
          package_plan.cpp
          selection.cpp
  USES model store)
