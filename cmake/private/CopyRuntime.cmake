# The part of stax_copy_runtime() that runs in a configure.

include_guard(GLOBAL)
cmake_policy(VERSION 3.25...4.0)

include("${CMAKE_CURRENT_LIST_DIR}/LinkReport.cmake")

# As stax_copy_runtime.
function(_stax_copy_runtime)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "" "TARGETS")
  if(NOT arg_TARGETS OR DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "stax_copy_runtime: it takes TARGETS target...")
  endif()
  foreach(target IN LISTS arg_TARGETS)
    if(NOT TARGET ${target})
      message(FATAL_ERROR "stax_copy_runtime: there is no target ${target}")
    endif()
    get_property(type TARGET ${target} PROPERTY TYPE)
    get_property(folder TARGET ${target} PROPERTY SOURCE_DIR)
    if(NOT type MATCHES "SHARED|MODULE|EXECUTABLE" OR NOT folder STREQUAL CMAKE_CURRENT_SOURCE_DIR)
      message(FATAL_ERROR "stax_copy_runtime: ${target} is no program or shared library of this folder")
    endif()
    if(WIN32)
      _stax_report_links(report stax_copy_runtime ${target})
      _stax_find_helper(helper)
      add_custom_command(
        TARGET ${target} POST_BUILD
        COMMAND "${helper}" cmake-copy-runtime "--from=${report}" "--to=$<TARGET_FILE_DIR:${target}>"
        COMMENT "Copying the DLLs of ${target}" VERBATIM)
      # A DLL can change while its import library stays.
      set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS "$<TARGET_RUNTIME_DLLS:${target}>")
    endif()
  endforeach()
endfunction()
