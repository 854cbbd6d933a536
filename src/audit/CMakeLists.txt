stax_module(
  audit
  SOURCES advisory.cpp
          audit.cpp
          cvss4.cpp
          matching.cpp
          osv_api.cpp
          osv_folder.cpp
          sbom.cpp
          severity.cpp
          upstream.cpp
  USES model net)
