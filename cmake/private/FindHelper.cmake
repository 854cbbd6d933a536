# Finds the stax executable that goes with these files.

# The STAX environment variable, else this installation's own, else PATH, else one built from this checkout.
function(_stax_find_helper result)
  set(here "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  get_property(helper GLOBAL PROPERTY _stax_helper)
  if(helper)
    set(${result} "${helper}" PARENT_SCOPE)
    return()
  endif()

  if(NOT "$ENV{STAX}" STREQUAL "")
    set(helper "$ENV{STAX}")
    # A reconfigure during the build may not see the variable.
    set(_STAX_LAST_HELPER "${helper}" CACHE INTERNAL "The helper that STAX last named")
  elseif(EXISTS "$CACHE{_STAX_LAST_HELPER}")
    set(helper "$CACHE{_STAX_LAST_HELPER}")
  elseif(EXISTS "${here}/Installed.cmake")
    include("${here}/Installed.cmake")
  else()
    find_program(_stax_on_path stax NO_CACHE NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH PATHS ENV PATH)
    set(helper "${_stax_on_path}")
  endif()
  if(NOT helper)
    include("${here}/BuildHelper.cmake")
    _stax_build_helper(helper)
  endif()
  set_property(GLOBAL PROPERTY _stax_helper "${helper}")
  set(${result} "${helper}" PARENT_SCOPE)
endfunction()

# Stops unless the helper runs and knows all that these files ask of it.
function(_stax_check_helper helper)
  set(oldest 0.1.0)
  execute_process(COMMAND "${helper}" --version OUTPUT_VARIABLE output RESULT_VARIABLE status)
  if(NOT status EQUAL 0 OR NOT output MATCHES "^stax ([0-9.]+)")
    message(FATAL_ERROR "${helper} does not run as stax (${status}). Set STAX to the stax executable, or unset it.")
  elseif(CMAKE_MATCH_1 VERSION_LESS oldest)
    message(FATAL_ERROR "${helper} is stax ${CMAKE_MATCH_1}, which is too old: these CMake files need ${oldest} or "
                        "later. Upgrade it, or set STAX to a newer one.")
  endif()
endfunction()
