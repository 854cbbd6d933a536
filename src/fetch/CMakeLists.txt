stax_module(
  fetch
  SOURCES archive_client.cpp
          derived_copy.cpp
          git_files.cpp
          layer_downloads.cpp
          materialise.cpp
          package_loader.cpp
          registry_package.cpp
  USES buildfiles format git oci plan resolve store trust)
