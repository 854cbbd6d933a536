stax_module(
  source
  SOURCES layer_downloads.cpp package_loader.cpp registry_package.cpp
  USES format git oci resolve store)
