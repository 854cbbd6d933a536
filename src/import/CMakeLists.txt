stax_module(
  import
  SOURCES asked_names.cpp
          cmake_lists.cpp
          cmake_reading.cpp
          conan_reference.cpp
          conanfile_py.cpp
          conanfile_txt.cpp
          content_details.cpp
          entry_scopes.cpp
          findings.cpp
          importer.cpp
          json_document.cpp
          library_requests.cpp
          meson_wraps.cpp
          package_variables.cpp
          pin_entry.cpp
          platform_expression.cpp
          project_files.cpp
          project_submodules.cpp
          python_statements.cpp
          row_requests.cpp
          sections.cpp
          vcpkg_manifest.cpp
          vcpkg_registries.cpp
  USES edit)
