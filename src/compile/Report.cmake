# Has CMake tell what a user of each target gets. cmake_report.cpp reads the result.
#
# stax evaluates no generator expression of a package. Each folder gets a program, stax.user, that stands for a user.
# file(GENERATE) evaluates each target's properties for that program, once for each language. It does so in the target's
# own folder, since no other sees the targets that were imported there.
#
# The File API could tell the same about a program that links the target, but only as one flat command line. Users may
# link several targets that share others, so the report keeps the graph.
# cmake-lint: disable=C0103
cmake_policy(PUSH)
cmake_policy(VERSION 3.25...4.0)

set_property(
  GLOBAL
  PROPERTY _stax_usage_properties
           INTERFACE_INCLUDE_DIRECTORIES
           INTERFACE_COMPILE_DEFINITIONS
           INTERFACE_COMPILE_OPTIONS
           INTERFACE_COMPILE_FEATURES
           INTERFACE_PRECOMPILE_HEADERS
           INTERFACE_SOURCES
           INTERFACE_LINK_OPTIONS
           INTERFACE_LINK_DIRECTORIES
           INTERFACE_LINK_LIBRARIES
           INTERFACE_LINK_LIBRARIES_DIRECT
           INTERFACE_LINK_LIBRARIES_DIRECT_EXCLUDE)

# Only a link line can evaluate $<LINK_ONLY> and its kin. So in the variable `text`, each becomes a pair of list items
# around what it holds.
function(_stax_mark_link_expressions text)
  set(value "${${text}}")
  string(REPLACE "$<LINK_LANG" "$<COMPILE_LANG" value "${value}")
  string(REPLACE "$<HOST_LINK:" "$<1:" value "${value}")
  string(REPLACE "$<DEVICE_LINK:" "$<0:" value "${value}")
  # A pattern can match only an innermost expression, so these stand for the brackets of those that are done.
  string(ASCII 3 open)
  string(ASCII 4 close)
  set(start "\\$<(LINK_ONLY|COMPILE_ONLY|LINK_LIBRARY|LINK_GROUP):")
  while(value MATCHES "${start}" AND value MATCHES "\\$<[^<>]*>")
    if(value MATCHES "${start}[^<>]*>")
      string(REGEX REPLACE "${start}([^<>]*)>" "${open}1:;@\\1;\\2;@END;${close}" value "${value}")
    else()
      string(REGEX REPLACE "\\$<([^<>]*)>" "${open}\\1${close}" value "${value}")
    endif()
  endwhile()
  string(REPLACE "${open}" "$<" value "${value}")
  string(REPLACE "${close}" ">" value "${value}")
  set(${text} "${value}" PARENT_SCOPE)
endfunction()

# Appends to the variable `text` a line PROPERTY=value. If the value may depend on the user, each of its items gets a
# line, which also has the item as it was written.
function(_stax_report_property text property value)
  string(REGEX REPLACE "::@(\\([^)]*\\))?" "" value "${value}")
  string(REPLACE "\n" " " value "${value}")
  if(NOT value MATCHES "\\$<(COMPILE_LANG|LINK_LANG|COMPILE_FEATURES|TARGET_P)")
    _stax_mark_link_expressions(value)
    set(${text} "${${text}}${property}=${value}\n" PARENT_SCOPE)
    return()
  endif()
  string(ASCII 1 quoted_start)
  string(ASCII 2 separator)
  string(REPLACE "\\;" "${separator}" value "${value}")
  set(item_lines "")
  set(item "")
  foreach(piece IN LISTS value)
    string(APPEND item "${piece}")
    string(REGEX MATCHALL "\\$<" starts "${item}")
    string(REGEX MATCHALL ">" ends "${item}")
    list(LENGTH starts starts)
    list(LENGTH ends ends)
    if(starts GREATER ends)
      string(APPEND item ";")
      continue()
    endif()
    string(REPLACE "${separator}" "\\;" item "${item}")
    string(REPLACE "$<" "${quoted_start}" written "${item}")
    _stax_mark_link_expressions(item)
    string(APPEND item_lines "${property}=${item}${separator}${written}\n")
    set(item "")
  endforeach()
  set(${text} "${${text}}${item_lines}" PARENT_SCOPE)
endfunction()

# Sets `result` to the lines about what `target` passes on.
function(_stax_report_usage result target)
  get_property(type TARGET ${target} PROPERTY TYPE)
  get_property(folder TARGET ${target} PROPERTY SOURCE_DIR)
  set(lines "NAME=${target}\nTYPE=${type}\nSOURCE_DIR=${folder}\n")
  set(properties "")
  if(NOT type MATCHES "UTILITY|EXECUTABLE")
    get_property(properties GLOBAL PROPERTY _stax_usage_properties)
    list(APPEND properties INTERFACE_POSITION_INDEPENDENT_CODE INTERFACE_AUTOUIC_OPTIONS LINK_INTERFACE_MULTIPLICITY)
    # These name further properties that the package itself has made a part of its usage requirements.
    foreach(list COMPATIBLE_INTERFACE_BOOL COMPATIBLE_INTERFACE_STRING COMPATIBLE_INTERFACE_NUMBER_MIN
                 COMPATIBLE_INTERFACE_NUMBER_MAX TRANSITIVE_COMPILE_PROPERTIES TRANSITIVE_LINK_PROPERTIES)
      get_property(names TARGET ${target} PROPERTY ${list})
      list(TRANSFORM names PREPEND INTERFACE_)
      list(APPEND properties ${list} ${names})
    endforeach()
  endif()
  foreach(property IN LISTS properties)
    get_property(value TARGET ${target} PROPERTY ${property})
    if(NOT "${value}" STREQUAL "")
      _stax_report_property(lines ${property} "${value}")
    endif()
  endforeach()
  set(${result} "${lines}" PARENT_SCOPE)
endfunction()

# Sets `result` to the lines about a target that the package builds.
function(_stax_report_own_target result target)
  _stax_report_usage(lines ${target})
  foreach(property LINK_LIBRARIES OUTPUT_NAME EXPORT_NAME EXCLUDE_FROM_ALL INCLUDE_DIRECTORIES
                   MANUALLY_ADDED_DEPENDENCIES)
    get_property(value TARGET ${target} PROPERTY ${property})
    # What asks about other targets may be valid only where CMake itself uses the property.
    string(REGEX REPLACE "[^;]*\\$<TARGET_(PROPERTY|FILE|OBJECTS|GENEX_EVAL|LINKER)[^;]*" "" value "${value}")
    _stax_report_property(lines ${property} "${value}")
  endforeach()
  get_property(folders TARGET ${target} PROPERTY INTERFACE_INCLUDE_DIRECTORIES)
  string(REPLACE "$<BUILD_INTERFACE:" "$<0:" folders "${folders}")
  string(REPLACE "$<INSTALL_INTERFACE:" "$<1:" folders "${folders}")
  string(APPEND lines "INSTALLED_INCLUDES=${folders}\n")
  get_property(module_sets TARGET ${target} PROPERTY INTERFACE_CXX_MODULE_SETS)
  foreach(name IN LISTS module_sets)
    get_property(files TARGET ${target} PROPERTY CXX_MODULE_SET_${name})
    string(APPEND lines "CXX_MODULES=${files}\n")
  endforeach()
  get_property(type TARGET ${target} PROPERTY TYPE)
  if(type STREQUAL "OBJECT_LIBRARY")
    string(APPEND lines "OBJECTS=$<TARGET_OBJECTS:${target}>\n")
  elseif(NOT type MATCHES "UTILITY|INTERFACE_LIBRARY")
    string(APPEND lines "FILE=$<TARGET_FILE:${target}>\n")
  endif()
  if(type STREQUAL "SHARED_LIBRARY" AND WIN32)
    string(APPEND lines "IMPORT_LIBRARY=$<TARGET_LINKER_FILE:${target}>\n")
  elseif(type STREQUAL "SHARED_LIBRARY")
    string(APPEND lines "SONAME=$<TARGET_SONAME_FILE_NAME:${target}>\n")
  endif()
  string(REPLACE "$<INSTALL_PREFIX>" "${CMAKE_INSTALL_PREFIX}" lines "${lines}")
  set(${result} "${lines}" PARENT_SCOPE)
endfunction()

# Sets `result` to the lines about an imported target.
function(_stax_report_imported_target result target)
  _stax_report_usage(lines ${target})
  get_property(type TARGET ${target} PROPERTY TYPE)
  if(type STREQUAL "INTERFACE_LIBRARY")
    get_property(file TARGET ${target} PROPERTY IMPORTED_LIBNAME)
  elseif(type STREQUAL "OBJECT_LIBRARY")
    set(file "$<TARGET_OBJECTS:${target}>")
  elseif(type STREQUAL "SHARED_LIBRARY" AND WIN32)
    set(file "$<TARGET_LINKER_FILE:${target}>")
  elseif(NOT type STREQUAL "EXECUTABLE")
    get_property(file TARGET ${target} PROPERTY IMPORTED_LOCATION)
    get_property(configurations TARGET ${target} PROPERTY IMPORTED_CONFIGURATIONS)
    if(configurations)
      set(file "$<TARGET_FILE:${target}>")
    endif()
  endif()
  set(${result} "${lines}IMPORTED=ON\nFILE=${file}\n" PARENT_SCOPE)
endfunction()

# Has CMake evaluate `content` for the user of the current folder, unless `target` has its file already.
function(_stax_generate_report target content)
  get_property(has_file GLOBAL PROPERTY _stax_has_report_${target})
  if(NOT has_file)
    set_property(GLOBAL PROPERTY _stax_has_report_${target} ON)
    string(SHA1 name "${target}")
    file(GENERATE OUTPUT "${_stax_report_folder}/languages/$<COMPILE_LANGUAGE>/${name}" CONTENT "${content}" TARGET
         stax.user)
  endif()
endfunction()

# Sets `result` to the targets that the package builds in `folder` and below.
function(_stax_built_targets result folder)
  get_property(targets DIRECTORY "${folder}" PROPERTY BUILDSYSTEM_TARGETS)
  get_property(subfolders DIRECTORY "${folder}" PROPERTY SUBDIRECTORIES)
  list(REMOVE_DUPLICATES subfolders)
  list(REMOVE_ITEM subfolders "${folder}")
  list(FILTER subfolders EXCLUDE REGEX "/_stax/call-[0-9]+$") # which has its dependencies
  foreach(subfolder IN LISTS subfolders)
    _stax_built_targets(more "${subfolder}")
    list(APPEND targets ${more})
  endforeach()
  set(${result} "${targets}" PARENT_SCOPE)
endfunction()

# Reports the targets below the current folder, and the imported ones that they link and that it can see. Sets
# `result` to all that those pass on.
function(_stax_report_visible_targets result)
  if(NOT TARGET stax.user)
    add_executable(stax.user IMPORTED)
  endif()
  get_property(properties GLOBAL PROPERTY _stax_usage_properties)
  _stax_built_targets(pending "${CMAKE_CURRENT_SOURCE_DIR}")
  set(all_usage "")
  while(NOT "${pending}" STREQUAL "")
    list(POP_FRONT pending name)
    if(DEFINED "_stax_seen_${name}" OR NOT TARGET "${name}")
      continue()
    endif()
    set("_stax_seen_${name}" ON)
    get_property(aliased TARGET ${name} PROPERTY ALIASED_TARGET)
    get_property(is_imported TARGET ${name} PROPERTY IMPORTED)
    if(aliased)
      file(APPEND "${_stax_report_folder}/aliases" "${name}=${aliased}\n")
      list(APPEND pending ${aliased})
      continue()
    elseif(is_imported)
      _stax_report_imported_target(lines ${name})
      _stax_generate_report(${name} "${lines}")
    else()
      # The folders above may still change it, so its lines are filled in at the end.
      _stax_generate_report(${name} "$<GENEX_EVAL:$<TARGET_PROPERTY:${name},_stax_report>>")
    endif()
    foreach(property IN LISTS properties ITEMS LINK_LIBRARIES)
      get_property(value TARGET ${name} PROPERTY ${property})
      string(APPEND all_usage "${value}")
      if(property MATCHES "LINK_LIBRARIES")
        string(REGEX MATCHALL "[A-Za-z0-9_.+-]+(::[A-Za-z0-9_.+-]+)*" names "${value}")
        list(APPEND pending ${names})
      endif()
    endforeach()
  endwhile()
  set(${result} "${all_usage}" PARENT_SCOPE)
endfunction()

# Reports what a program in C must link to use code in each language but C and C++. Sets `result` to those languages.
function(_stax_report_runtimes result)
  get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
  list(FILTER languages EXCLUDE REGEX "^(C|CXX|ASM.*|RC|NONE)$")
  foreach(language IN LISTS languages)
    set(folders ${CMAKE_${language}_IMPLICIT_LINK_DIRECTORIES})
    set(libraries ${CMAKE_${language}_IMPLICIT_LINK_LIBRARIES})
    list(REMOVE_ITEM folders "" ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES})
    list(REMOVE_ITEM libraries "" ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
    if(libraries)
      file(WRITE "${_stax_report_folder}/runtimes/${language}" "${folders}\n${libraries}")
    endif()
  endforeach()
  set(${result} "${languages}" PARENT_SCOPE)
endfunction()

# A user may write in a language that the package has not enabled. Enabling one takes time, and cannot be done this
# late. So the report asks for it where it makes a difference, and stax then configures again.
function(_stax_report_on_folder)
  _stax_report_visible_targets(usage)
  _stax_report_runtimes(other_languages)
  set(wanted "")
  if(usage MATCHES "\\$<(COMPILE_LANG|LINK_LANG|C_COMPILER|CXX_COMPILER)")
    set(wanted C CXX)
  elseif(other_languages)
    set(wanted C)
  endif()
  foreach(language IN LISTS wanted)
    if(CMAKE_${language}_COMPILER AND NOT CMAKE_${language}_COMPILER_LOADED)
      file(WRITE "${_stax_report_folder}/wanted-languages/${language}" "")
    endif()
  endforeach()
endfunction()

# Runs when no target changes any more.
function(_stax_report_on_project)
  _stax_built_targets(targets "${CMAKE_SOURCE_DIR}")
  foreach(target IN LISTS targets)
    _stax_report_own_target(lines ${target})
    set_property(TARGET ${target} PROPERTY _stax_report "${lines}")
  endforeach()
  file(WRITE "${_stax_report_folder}/targets" "${targets}")
  file(WRITE "${_stax_report_folder}/version" "${CMAKE_PROJECT_VERSION}")
endfunction()

cmake_policy(POP)
