stax_module(
  git
  SOURCES commit_check.cpp
          commit_files.cpp
          git_client.cpp
          git_program.cpp
          gitlinks.cpp
          refs.cpp
          scratch_repository.cpp
          submodules.cpp
          vendored.cpp
  USES oci publish store)
