stax_module(
  cache
  SOURCES cache.cpp entries.cpp verify.cpp
  USES git oci store)
