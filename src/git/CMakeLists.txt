stax_module(
  git
  SOURCES commit_check.cpp
          commit_files.cpp
          git_client.cpp
          git_program.cpp
          git_use.cpp
          gitlinks.cpp
          lfs.cpp
          ref_notes.cpp
          refs.cpp
          scratch_repository.cpp
          shallow_repository.cpp
          submodules.cpp
          vendored.cpp
  USES oci publish store)
