stax_module(
  catalog
  SOURCES catalog.cpp row.cpp row_reader.cpp
  USES format)

# The rows travel inside the helper as text, which costs nothing until a command reads them.
file(GLOB row_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/catalog/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${row_files})
set(rows "")
foreach(row_file IN LISTS row_files)
  file(READ ${row_file} text)
  cmake_path(GET row_file FILENAME name)
  string(APPEND rows "    {\"${name}\", R\"row(${text})row\"},\n")
endforeach()
configure_file(built_in_rows.h.in generated/catalog/built_in_rows.h @ONLY)
target_include_directories(stax_catalog_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
