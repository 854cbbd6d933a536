stax_module(
  plan
  SOURCES blueprint.cpp links.cpp provision.cpp selection.cpp
  USES model store)
