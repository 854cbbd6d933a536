# A package's warnings are not its consumer's business, and must not stop a build with -Werror.
function(_stax_build_quietly)
  set_property(TARGET ${ARGN} APPEND PROPERTY COMPILE_OPTIONS "$<$<COMPILE_LANGUAGE:C,CXX>:-w>")
  set_target_properties(${ARGN} PROPERTIES COMPILE_WARNING_AS_ERROR OFF C_CLANG_TIDY "" CXX_CLANG_TIDY "")
endfunction()

# In position-independent code GCC would stop inlining a library's functions, which is slow and can be an error.
function(_stax_bind_locally)
  set_property(TARGET ${ARGN} APPEND PROPERTY COMPILE_OPTIONS
               "$<$<OR:$<COMPILE_LANG_AND_ID:C,GNU>,$<COMPILE_LANG_AND_ID:CXX,GNU>>:-fno-semantic-interposition>")
endfunction()

# Has `target` pass on the folders in ARGN, within this build.
function(_stax_add_headers target)
  list(TRANSFORM ARGN REPLACE "^.+$" "$<BUILD_INTERFACE:\\0>" OUTPUT_VARIABLE folders)
  set_property(TARGET ${target} APPEND PROPERTY INTERFACE_INCLUDE_DIRECTORIES ${folders})
endfunction()

# A program's RUNPATH does not hold for what its libraries load, so they would get the machine's copies. RPATH does.
function(_stax_keep_shared_libraries_together target)
  get_target_property(type ${target} TYPE)
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" AND (type STREQUAL "SHARED_LIBRARY" OR "ALWAYS" IN_LIST ARGN))
    set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_OPTIONS "LINKER:--disable-new-dtags")
  endif()
endfunction()

# Has the function `check` called once, when the project has declared all its targets.
function(_stax_call_at_the_end check)
  get_property(deferred GLOBAL PROPERTY _stax_deferred_${check})
  if(NOT deferred)
    set_property(GLOBAL PROPERTY _stax_deferred_${check} ON)
    cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL ${check})
  endif()
endfunction()

# Makes it an error, with this reason, to link `name`: a target, or any target of a package.
function(_stax_forbid name reason)
  _stax_call_at_the_end(_stax_check_links)
  set_property(GLOBAL PROPERTY _stax_forbidden_${name} "${reason}")
endfunction()

# Refuses a link to what _stax_forbid has named.
function(_stax_check_links)
  _stax_targets_below(targets "${CMAKE_SOURCE_DIR}" BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_property(own TARGET ${target} PROPERTY LINK_LIBRARIES)
    get_property(passed_on TARGET ${target} PROPERTY INTERFACE_LINK_LIBRARIES)
    string(REGEX MATCHALL "[A-Za-z0-9_.+-]+::[A-Za-z0-9_.+-]+" links "${own};${passed_on}")
    foreach(link IN LISTS links)
      string(REGEX REPLACE "::.*" "" package "${link}")
      get_property(reason GLOBAL PROPERTY _stax_forbidden_${link})
      if(NOT reason)
        get_property(reason GLOBAL PROPERTY _stax_forbidden_${package})
      endif()
      if(reason AND NOT TARGET ${link})
        message(FATAL_ERROR "${target} links ${link}:\n ${reason}")
      endif()
    endforeach()
  endforeach()
endfunction()
