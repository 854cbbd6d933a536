stax_module(
  edit
  SOURCES add.cpp
          add_provided.cpp
          add_rows.cpp
          add_sources.cpp
          draft.cpp
          edit.cpp
          edit_entries.cpp
          fit.cpp
          indirect.cpp
          lone_entry.cpp
          pasted_source.cpp
          reachable_catalog.cpp
          row_changes.cpp
          tags.cpp
  USES project)
