# Keeps Provide.cmake among the top-level includes, where the project or its toolchain file sets its own.

include_guard(GLOBAL)

# project() reads the variable just before it includes the files.
function(_stax_keep_provide variable access value)
  get_filename_component(provide "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../Provide.cmake" ABSOLUTE)
  list(FIND value "${provide}" position)
  if(access MATCHES "READ" AND position EQUAL -1)
    set(${variable} ${value} "${provide}" PARENT_SCOPE)
  endif()
endfunction()

variable_watch(CMAKE_PROJECT_TOP_LEVEL_INCLUDES _stax_keep_provide)
