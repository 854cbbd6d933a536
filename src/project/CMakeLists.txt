stax_module(
  project
  SOURCES build.cpp
          catalogs.cpp
          compiling.cpp
          fetch_anew.cpp
          global_build.cpp
          inspection.cpp
          install_folder.cpp
          library.cpp
          local_overrides.cpp
          lock_changes.cpp
          machine_library.cpp
          needs_graph.cpp
          newest_tag.cpp
          project.cpp
          provided.cpp
          push.cpp
          recovery.cpp
          resolution.cpp
          run_environment.cpp
          signatures.cpp
          store_use.cpp
          system_needs.cpp
          tidy.cpp
          vendor.cpp
          workspace.cpp
  USES cache catalog compile)
