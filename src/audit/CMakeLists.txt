stax_module(
  audit
  SOURCES advisory.cpp
          advisory_changes.cpp
          audit.cpp
          compare_link.cpp
          cvss4.cpp
          markdown.cpp
          matching.cpp
          osv_api.cpp
          osv_folder.cpp
          package_changes.cpp
          sbom.cpp
          severity.cpp
          update_summary.cpp
          upstream.cpp
  USES model net publish resolve)
