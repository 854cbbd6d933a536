# How stax gets its libraries. Most of a short run is spent on loading them.

# The name by which to load an imported library on first use. Empty if it has to be linked: it is static, it is not ELF,
# or it lies where only the executable's run path would lead the loader.
function(stax_soname_to_load result library)
  set(${result} "" PARENT_SCOPE)
  get_target_property(file ${library} LOCATION)
  if(STAX_LOAD_ON_DEMAND AND CMAKE_OBJDUMP AND file MATCHES "^(/usr)?/lib[^/]*/([^/]+-linux-[^/]+/)?[^/]+\\.so[.0-9]*$")
    execute_process(COMMAND "${CMAKE_OBJDUMP}" -p "${file}" OUTPUT_VARIABLE headers ERROR_QUIET)
    if(headers MATCHES "SONAME +([^ \n]+)")
      set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
    endif()
  endif()
endfunction()
