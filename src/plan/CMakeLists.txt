stax_module(
  plan
  SOURCES blueprint.cpp conventions.cpp links.cpp provision.cpp selection.cpp
  USES model store)
