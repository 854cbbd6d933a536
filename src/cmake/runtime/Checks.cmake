# Has configure checks run CheckHook.cmake, which learns from `table` of a package that is not built yet.
function(_stax_watch_checks table)
  set_property(GLOBAL APPEND PROPERTY _stax_unbuilt_tables "${table}")
  get_property(watching GLOBAL PROPERTY _stax_watching_checks)
  if(NOT watching)
    set_property(GLOBAL PROPERTY _stax_watching_checks ON)
    set_property(GLOBAL APPEND_STRING PROPERTY _stax_offered_variables "_stax_hook_into_checks()\n")
  endif()
endfunction()

# In the current scope.
macro(_stax_hook_into_checks)
  get_property(_stax_unbuilt_tables GLOBAL PROPERTY _stax_unbuilt_tables)
  get_property(_stax_check_helper GLOBAL PROPERTY _stax_helper)
  if(NOT _stax_check_log)
    set(_stax_check_log "${CMAKE_BINARY_DIR}/_stax/doubts.txt")
  endif()
  set(CMAKE_PROJECT_CMAKE_TRY_COMPILE_INCLUDE "${CMAKE_BINARY_DIR}/_stax/check.cmake")
  list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES CMAKE_PROJECT_CMAKE_TRY_COMPILE_INCLUDE _stax_unbuilt_tables
       _stax_check_helper _stax_check_log)
  list(REMOVE_DUPLICATES CMAKE_TRY_COMPILE_PLATFORM_VARIABLES)
endmacro()

# Warns of the checks that the helper has noted in `log`.
function(_stax_report_doubts log who remedy)
  if(EXISTS "${log}")
    file(STRINGS "${log}" doubts)
    list(REMOVE_DUPLICATES doubts)
    list(JOIN doubts "\n" doubts)
    message(WARNING "stax: a configure check of ${who} cannot link a package before that is built, so its "
                    "\"not found\" may be wrong for:\n${doubts}\n${remedy}")
  endif()
endfunction()
