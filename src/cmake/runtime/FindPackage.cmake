# Loads the installed config packages in ARGN for the whole build, and offers their targets as <name>::<target>.
function(_stax_add_config name candidates system)
  foreach(package IN LISTS ARGN)
    if(TARGET ${package}::${package})
      get_property(loaded GLOBAL PROPERTY _stax_loaded_${package})
      if(NOT loaded)
        message(FATAL_ERROR "${package}::${package} exists already, so it cannot be the copy that stax.lock names. "
                            "Call stax_add_packages() before find_package(${package}).")
      endif()
    endif()
    find_package(${package} CONFIG QUIET GLOBAL)
    if(NOT ${package}_FOUND)
      message(WARNING "stax: the config package ${package} of ${name} did not load. If it needs components, call "
                      "find_package(${package} COMPONENTS ...) yourself. ${${package}_NOT_FOUND_MESSAGE}")
    endif()
  endforeach()

  # Loading also brings in the targets of what it depends on, such as Threads::Threads.
  get_property(imported DIRECTORY PROPERTY IMPORTED_TARGETS)
  set(namespaces ${ARGN} ${candidates})
  string(TOLOWER "${namespaces}" namespaces)
  set(own "")
  foreach(target IN LISTS imported)
    string(REGEX REPLACE "::.*" "" namespace "${target}")
    string(TOLOWER "${namespace}" namespace)
    if(namespace IN_LIST namespaces OR NOT target MATCHES "::")
      list(APPEND own ${target})
    endif()
  endforeach()
  if(NOT own)
    set(own ${imported})
    list(FILTER own EXCLUDE REGEX "^Threads::")
  endif()
  foreach(target IN LISTS own)
    set_target_properties(${target} PROPERTIES SYSTEM ${system})
    _stax_keep_shared_libraries_together(${target})
  endforeach()
  _stax_adopt_targets(${name} "${candidates}" ${own})

  # Older config packages only set variables.
  list(GET ARGN 0 package)
  string(TOUPPER "${package}" upper)
  get_target_property(aliased ${name}::${name} ALIASED_TARGET)
  if(NOT own AND NOT aliased)
    target_include_directories(${name}::${name} SYSTEM INTERFACE ${${package}_INCLUDE_DIRS} ${${upper}_INCLUDE_DIRS})
    target_link_libraries(${name}::${name} INTERFACE ${${package}_LIBRARIES} ${${upper}_LIBRARIES})
  endif()
endfunction()

# In a version file: judges the request by the rule that a later version fits.
macro(_stax_compare_version version)
  set(PACKAGE_VERSION "${version}")
  string(REGEX MATCH "^v?([0-9]+(\\.[0-9]+)*)" _stax_unused "${PACKAGE_VERSION}")
  set(_stax_number "${CMAKE_MATCH_1}")
  set(PACKAGE_VERSION_COMPATIBLE TRUE)
  if(NOT "${_stax_number}" STREQUAL "")
    string(REGEX REPLACE "^v" "" PACKAGE_VERSION "${PACKAGE_VERSION}")
    if(_stax_number VERSION_LESS PACKAGE_FIND_VERSION
       OR (PACKAGE_FIND_VERSION_RANGE
           AND (_stax_number VERSION_GREATER PACKAGE_FIND_VERSION_MAX
                OR (PACKAGE_FIND_VERSION_RANGE_MAX STREQUAL "EXCLUDE"
                    AND _stax_number VERSION_EQUAL PACKAGE_FIND_VERSION_MAX))))
      set(PACKAGE_VERSION_COMPATIBLE FALSE)
    elseif(_stax_number VERSION_EQUAL PACKAGE_FIND_VERSION)
      set(PACKAGE_VERSION_EXACT TRUE)
    endif()
  endif()
endmacro()

# At the end of a version file. If it said no, find_package would go on to the machine's copy. So it says yes, and
# leaves the refusal to the config file.
macro(_stax_hold_back_refusal)
  set(_stax_refusal "")
  if(PACKAGE_VERSION_UNSUITABLE
     OR (NOT "${PACKAGE_FIND_VERSION}" STREQUAL ""
         AND NOT PACKAGE_VERSION_EXACT
         AND (NOT PACKAGE_VERSION_COMPATIBLE OR ${PACKAGE_FIND_NAME}_FIND_VERSION_EXACT)))
    set(_stax_refusal "stax.lock gives ${PACKAGE_FIND_NAME} ${PACKAGE_VERSION}, which does not fit the request for "
                      "version ${PACKAGE_FIND_VERSION_COMPLETE}. Change its version in stax.yaml.")
  endif()
  string(CONCAT _stax_refusal ${_stax_refusal})
  set_property(GLOBAL PROPERTY _stax_version_refusal "${_stax_refusal}")
  set(PACKAGE_VERSION_UNSUITABLE FALSE)
  set(PACKAGE_VERSION_COMPATIBLE TRUE)
  set(PACKAGE_VERSION_EXACT TRUE)
endmacro()

# At the start of a config file: sets <Package>_FOUND to whether the version fits, and adds the package if it does.
function(_stax_begin_answer name)
  set(package ${CMAKE_FIND_PACKAGE_NAME})
  get_property(refusal GLOBAL PROPERTY _stax_version_refusal)
  if(refusal)
    set(${package}_FOUND FALSE PARENT_SCOPE)
    set(${package}_NOT_FOUND_MESSAGE "${refusal}" PARENT_SCOPE)
    return()
  endif()
  _stax_use_package(${name})
  set_property(GLOBAL PROPERTY _stax_loaded_${package} ON)
  set(${package}_FOUND TRUE PARENT_SCOPE)
endfunction()

# For a package without a config file of its own: gives the targets and variables that a find module would.
# ARGN holds its header folders.
function(_stax_answer_like_a_module name)
  set(package ${CMAKE_FIND_PACKAGE_NAME})
  _stax_rename_package(${package} ${name})
  string(TOUPPER "${package}" upper)
  foreach(prefix ${package} ${upper})
    set(${prefix}_FOUND TRUE PARENT_SCOPE)
    set(${prefix}_VERSION "${${package}_VERSION}" PARENT_SCOPE)
    set(${prefix}_VERSION_STRING "${${package}_VERSION}" PARENT_SCOPE)
    set(${prefix}_LIBRARY ${name}::${name} PARENT_SCOPE)
    set(${prefix}_LIBRARIES ${name}::${name} PARENT_SCOPE)
    set(${prefix}_INCLUDE_DIR "${ARGN}" PARENT_SCOPE)
    set(${prefix}_INCLUDE_DIRS "${ARGN}" PARENT_SCOPE)
  endforeach()
  foreach(component IN LISTS ${package}_FIND_COMPONENTS)
    set(${package}_${component}_FOUND TRUE PARENT_SCOPE)
  endforeach()
endfunction()
