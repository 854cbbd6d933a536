# Starts the code of each call. It has what a project needs that only links generated targets; the rest is loaded on
# demand.
cmake_policy(PUSH)
cmake_policy(VERSION 3.25...4.0)

# Defines the other functions, once.
function(_stax_load_runtime)
  if(NOT COMMAND _stax_use_package)
    include("${CMAKE_BINARY_DIR}/_stax/runtime.cmake")
  endif()
endfunction()

# CMake empties the folder of redirects before each configure, and filling it again costs as much as all the targets.
# So that waits until something asks where the folder is, as find_package does each time.
function(_stax_write_redirects)
  get_property(scripts GLOBAL PROPERTY _stax_redirect_scripts)
  set_property(GLOBAL PROPERTY _stax_redirect_scripts "")
  foreach(script IN LISTS scripts)
    include("${script}")
  endforeach()
endfunction()

# Likewise, FetchContent learns of the packages when content is first declared.
function(_stax_on_fetch_content)
  if(COMMAND FetchContent_SetPopulated)
    _stax_write_redirects()
    _stax_populate_content()
  endif()
endfunction()

# A copy in CPM's source cache would be added without a word to FetchContent.
macro(_stax_on_cpm_cache variable access)
  if("${access}" MATCHES "READ" AND DEFINED CPM_ARGS_NAME)
    _stax_write_redirects()
    string(TOLOWER "${CPM_ARGS_NAME}" _stax_content)
    get_property(_stax_is_locked GLOBAL PROPERTY _stax_watches_${_stax_content})
    if(_stax_is_locked)
      set(CPM_SOURCE_CACHE "") # cmake-lint: disable=C0103
    endif()
  endif()
endmacro()

# The last thing that a configure does.
function(_stax_at_the_end)
  get_property(cached DIRECTORY PROPERTY CACHE_VARIABLES)
  if(COMMAND _stax_finish OR cached MATCHES "_INCLUDE_DIR")
    _stax_write_redirects()
    _stax_finish()
  endif()
endfunction()

# Sets `result` to what to do about a second copy of the package `name`. A project may have only a library that calls.
function(_stax_advise_on_order result name)
  get_property(library GLOBAL PROPERTY _stax_library_that_calls)
  set(advice "Call stax_add_packages() first.")
  if(library)
    string(CONCAT advice "The call is in ${library}, which takes its dependencies through stax. To have it use this "
                  "project's copy, configure with -DSTAX_PROVIDED=${name}, or ALL for every one.")
  endif()
  set(${result} "${advice}" PARENT_SCOPE)
endfunction()

# `stamp` changes when a package comes, goes or moves. `names` are those that the call's packages answer to.
function(_stax_begin_call folder stamp names)
  set_property(GLOBAL APPEND PROPERTY _stax_redirect_scripts "${folder}/redirects.cmake")
  get_property(begun GLOBAL PROPERTY _stax_begun)
  if(NOT begun)
    set_property(GLOBAL PROPERTY _stax_begun ON)
    variable_watch(CMAKE_FIND_PACKAGE_REDIRECTS_DIR _stax_write_redirects)
    variable_watch(FETCHCONTENT_TRY_FIND_PACKAGE_MODE _stax_on_fetch_content)
    variable_watch(CPM_SOURCE_CACHE _stax_on_cpm_cache)
    cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL _stax_at_the_end)
  endif()
  # That CMake reads those variables is known of versions up to 4.4. A later one might take the machine's copy.
  if(CMAKE_VERSION VERSION_GREATER_EQUAL 4.5)
    include(FetchContent)
  endif()
  _stax_on_fetch_content()

  if(NOT begun AND (_stax_lent OR EXISTS "${CMAKE_BINARY_DIR}/_stax/cache-before.txt"))
    _stax_load_runtime()
    _stax_recover_cache()
  endif()
  get_filename_component(call "${folder}" NAME)
  if(DEFINED CACHE{_stax_stamp_${call}} AND NOT _stax_stamp_${call} STREQUAL stamp)
    _stax_load_runtime()
    _stax_forget_lookups()
  endif()
  set(_stax_stamp_${call} "${stamp}" CACHE INTERNAL "")

  get_property(found GLOBAL PROPERTY PACKAGES_FOUND)
  foreach(package IN LISTS found)
    string(TOLOWER "${package}" name)
    if(name IN_LIST names)
      _stax_advise_on_order(advice ${name})
      message(WARNING "stax: find_package(${package}) ran before stax_add_packages(), so it did not get the copy that "
                      "stax.lock names. ${advice}")
    endif()
  endforeach()
endfunction()

# Gives the current scope what the packages so far offer: their folders to search first, and their variables.
macro(_stax_take_offers)
  foreach(_stax_kind INCLUDE LIBRARY PROGRAM)
    get_property(_stax_folders GLOBAL PROPERTY _stax_${_stax_kind}_path)
    set(_stax_paths CMAKE_${_stax_kind}_PATH)
    # These come before it, or confine it.
    if(CMAKE_PREFIX_PATH)
      list(APPEND _stax_paths CMAKE_PREFIX_PATH)
    endif()
    if(CMAKE_FIND_ROOT_PATH OR CMAKE_SYSROOT)
      list(APPEND _stax_paths CMAKE_FIND_ROOT_PATH)
    endif()
    foreach(_stax_path IN LISTS _stax_paths)
      list(PREPEND ${_stax_path} ${_stax_folders})
      list(REMOVE_DUPLICATES ${_stax_path})
    endforeach()
  endforeach()
  get_property(_stax_code GLOBAL PROPERTY _stax_offered_variables)
  cmake_language(EVAL CODE "${_stax_code}")
endmacro()

cmake_policy(POP)
