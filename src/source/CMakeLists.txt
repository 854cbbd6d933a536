stax_module(
  source
  SOURCES package_loader.cpp registry_package.cpp
  USES format git oci resolve store)
