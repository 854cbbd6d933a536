# Gives the packages of stax.yaml to a project that has no stax line in its CMake files. It belongs in
# CMAKE_PROJECT_TOP_LEVEL_INCLUDES, where `stax configure` puts it.

include_guard(GLOBAL)
include("${CMAKE_CURRENT_LIST_DIR}/Stax.cmake")
if(EXISTS "${CMAKE_CURRENT_LIST_DIR}/StaxConfig.cmake")
  set(Stax_DIR "${CMAKE_CURRENT_LIST_DIR}")
endif()

# No language is enabled yet, and the project has yet to set its flags. So this call only prepares for its requests.
stax_add_packages(_ON_DEMAND)
