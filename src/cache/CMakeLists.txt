stax_module(
  cache
  SOURCES cache.cpp items.cpp verify.cpp
  USES git oci store)
