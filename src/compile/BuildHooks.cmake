# Runs at the start of a package's own project, before Report.cmake. It limits what the project sees of the machine, and
# keeps the consumer's flags in force.
# cmake-lint: disable=C0103
cmake_policy(PUSH)
cmake_policy(VERSION 3.25...4.0)

# Lets the search for a package see the machine, if that package is to be shown.
macro(_stax_provide_package method name)
  string(TOLOWER "${name}" _stax_lower_name)
  if(NOT _stax_exposed_for AND (_stax_lower_name IN_LIST _stax_shown_packages OR "lib${_stax_lower_name}" IN_LIST
                                                                                 _stax_shown_packages))
    set(_stax_exposed_for ${name})
    set(_stax_hidden_roots "${CMAKE_FIND_ROOT_PATH}")
    list(APPEND CMAKE_FIND_ROOT_PATH ${_stax_machine_roots})
    find_package(${name} ${ARGN} BYPASS_PROVIDER)
    set(CMAKE_FIND_ROOT_PATH "${_stax_hidden_roots}")
    unset(_stax_exposed_for)
  endif()
endmacro()

if(DEFINED _stax_machine_roots)
  cmake_language(SET_DEPENDENCY_PROVIDER _stax_provide_package SUPPORTED_METHODS FIND_PACKAGE)
endif()

# Runs after the first project().
macro(_stax_watch_project)
  variable_watch(CMAKE_FOLDER _stax_watch_folder)
  # The call is deferred twice, so that it runs after what the package has deferred.
  cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL cmake_language DEFER CALL _stax_end_project)
endmacro()

# Notes that the package has read one of its options. variable_watch calls it.
function(_stax_report_read variable access)
  if(access STREQUAL "READ_ACCESS")
    file(APPEND "${_stax_report_folder}/read" "${variable}\n")
  endif()
endfunction()

# Has each folder with targets call _stax_end_folder. CMake reads CMAKE_FOLDER for each new target, also for those that
# it adds itself after the project has ended.
function(_stax_watch_folder)
  get_property(is_watched DIRECTORY PROPERTY _stax_is_watched)
  get_property(has_ended GLOBAL PROPERTY _stax_has_ended)
  if(NOT is_watched AND NOT has_ended AND NOT CMAKE_CURRENT_BINARY_DIR STREQUAL CMAKE_BINARY_DIR)
    set_property(DIRECTORY PROPERTY _stax_is_watched ON)
    cmake_language(DEFER CALL _stax_end_folder)
  endif()
endfunction()

# A package that replaces CMAKE_<LANG>_FLAGS would lose the consumer's flags, so its targets get them as options.
function(_stax_keep_flags)
  get_property(targets DIRECTORY PROPERTY BUILDSYSTEM_TARGETS)
  foreach(language C CXX)
    string(FIND "${CMAKE_${language}_FLAGS}" "${_stax_${language}_flags}" position)
    foreach(target IN LISTS targets)
      get_property(type TARGET ${target} PROPERTY TYPE)
      if(position EQUAL -1 AND NOT type MATCHES "UTILITY|INTERFACE_LIBRARY")
        target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:${language}>:SHELL:${_stax_${language}_flags}>")
      endif()
    endforeach()
  endforeach()
endfunction()

# Runs in a folder's own scope, when all its targets are there.
function(_stax_end_folder)
  _stax_keep_flags()
  _stax_report_on_folder()
endfunction()

# Runs in the top folder, after all else.
function(_stax_end_project)
  set_property(GLOBAL PROPERTY _stax_has_ended ON)
  _stax_end_folder()
  _stax_report_on_project()
  get_property(unfound GLOBAL PROPERTY PACKAGES_NOT_FOUND)
  file(WRITE "${_stax_report_folder}/unfound-packages" "${unfound}")
endfunction()

cmake_policy(POP)
