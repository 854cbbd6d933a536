# stax_add_packages(): turns a stax.yaml into targets. The helper decides everything, and writes it as CMake code.

include_guard(GLOBAL)
if(CMAKE_VERSION VERSION_LESS 3.25)
  message(FATAL_ERROR "stax needs CMake 3.25 or later, and this is ${CMAKE_VERSION}")
endif()
cmake_policy(PUSH)
cmake_policy(VERSION 3.25...4.0)

include("${CMAKE_CURRENT_LIST_DIR}/private/FindHelper.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/private/Toolchain.cmake")

# A checkout is in no search path, yet its packages and subprojects may call find_package(Stax). A request for a
# component goes on to an installation, since only that has the C++ library.
if(CMAKE_FIND_PACKAGE_REDIRECTS_DIR AND NOT EXISTS "${CMAKE_CURRENT_LIST_DIR}/private/Installed.cmake")
  file(WRITE "${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/StaxConfig.cmake" "# stax_add_packages() is defined already.\n")
  file(WRITE "${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/StaxConfigVersion.cmake"
       "set(PACKAGE_VERSION_COMPATIBLE TRUE)\n"
       "string(COMPARE NOTEQUAL \"\${Stax_FIND_COMPONENTS}\" \"\" PACKAGE_VERSION_UNSUITABLE)\n")
endif()

# stax_add_packages([MANIFEST file] [PACKAGES name...] [FROZEN] [OFFLINE])
#
# A macro, because languages can be enabled and <name>_SOURCE_DIR set only in the caller's own scope.
macro(stax_add_packages)
  # Inside a package that stax added, the dependencies are there already.
  if(NOT _stax_inside_package)
    _stax_generate(_stax_script ${ARGV})
    include("${_stax_script}")
  endif()
endmacro()

# stax_install(TARGETS target... [DESTINATION dir] [COMPONENT name])
#
# Installs the packages' shared libraries that the targets load, and the licence files of all that they link.
function(stax_install)
  include("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/private/InstallPackages.cmake")
  _stax_install(${ARGV})
endfunction()

# The platform that the toolchain builds for, as the helper's --platform takes it.
function(_stax_target_platform result)
  set(processor "${CMAKE_SYSTEM_PROCESSOR}")
  if(APPLE AND CMAKE_OSX_ARCHITECTURES MATCHES "^[^;]+$")
    set(processor "${CMAKE_OSX_ARCHITECTURES}")
  elseif(processor STREQUAL "x86_64" AND CMAKE_SIZEOF_VOID_P EQUAL 4)
    set(processor 386)
  elseif(NOT processor)
    string(REGEX MATCH "^[^-]+" processor "${CMAKE_LIBRARY_ARCHITECTURE}")
  endif()
  if(STAX_PLATFORM)
    set(${result} "${STAX_PLATFORM}" PARENT_SCOPE)
  elseif(processor)
    set(${result} "${CMAKE_SYSTEM_NAME}/${processor}" PARENT_SCOPE)
  else()
    set(${result} "${CMAKE_SYSTEM_NAME}" PARENT_SCOPE)
  endif()
endfunction()

# The flags that the STAX_* variables stand for. They win over the call's own FROZEN and OFFLINE.
function(_stax_setting_flags result frozen offline)
  set(flags "")
  get_property(refresh GLOBAL PROPERTY _stax_refresh)
  if(STAX_REFRESH_LOCK AND NOT refresh)
    # It holds for one configure.
    set(refresh "${STAX_REFRESH_LOCK}")
    set_property(GLOBAL PROPERTY _stax_refresh "${refresh}")
    unset(STAX_REFRESH_LOCK CACHE)
  endif()
  string(TOUPPER "${refresh}" refresh_upper)
  if(refresh_upper MATCHES "^(ON|YES|TRUE|Y|1)$")
    list(APPEND flags --refresh-lock)
  elseif(refresh)
    list(TRANSFORM refresh PREPEND --refresh-lock= OUTPUT_VARIABLE flags)
  elseif(NOT "${STAX_FROZEN}" STREQUAL "" AND NOT STAX_FROZEN)
    list(APPEND flags --no-frozen)
  elseif(STAX_FROZEN OR frozen)
    list(APPEND flags --frozen)
  endif()
  if(STAX_OFFLINE OR (offline AND "${STAX_OFFLINE}" STREQUAL ""))
    list(APPEND flags --offline)
  endif()
  if(STAX_STRICT_PEERS)
    list(APPEND flags --strict-peers)
  endif()
  if(STAX_LAYOUT)
    list(APPEND flags "--layout=${STAX_LAYOUT}")
  endif()
  cmake_language(GET_MESSAGE_LOG_LEVEL level)
  if(level MATCHES "VERBOSE|DEBUG|TRACE")
    list(APPEND flags --verbose)
  endif()
  foreach(setting build build-cache build-cache-push linkage configuration)
    string(TOUPPER "STAX_${setting}" variable)
    string(REPLACE "-" "_" variable ${variable})
    if(NOT "${${variable}}" STREQUAL "")
      list(APPEND flags "--${setting}=${${variable}}")
    endif()
  endforeach()
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

# Reads the record that the helper left in `folder`, and gives it with a checksum that ties it to `question`.
function(_stax_read_record record_result checksum_result folder question)
  set(record "")
  if(EXISTS "${folder}/record.cmake")
    # As text: a file that is included would make its every change configure the project again.
    file(READ "${folder}/record.cmake" record)
  endif()
  string(SHA256 checksum "${question}\n${record}")
  set(${record_result} "${record}" PARENT_SCOPE)
  set(${checksum_result} "${checksum}" PARENT_SCOPE)
endfunction()

# Runs the helper, unless `folder` holds its answer to the same question and its record finds nothing changed.
function(_stax_ask helper folder arguments)
  _stax_identify_helper(identity "${helper}")
  set(question "${identity}\n${arguments}")
  if(EXISTS "${folder}/seal.txt")
    file(READ "${folder}/seal.txt" last_checksum)
    _stax_read_record(record checksum "${folder}" "${question}")
    set(current FALSE)
    if(checksum STREQUAL last_checksum)
      cmake_language(EVAL CODE "${record}")
    endif()
    if(current)
      return()
    endif()
  endif()

  file(REMOVE "${folder}/seal.txt" "${folder}/record.cmake" "${folder}/error.txt")
  _stax_check_helper("${helper}")
  execute_process(COMMAND "${helper}" ${arguments} RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    set(reason " Its message is above.")
    if(EXISTS "${folder}/error.txt")
      file(READ "${folder}/error.txt" reason)
    endif()
    message(FATAL_ERROR "stax failed (exit ${status}):\n${reason}")
  endif()
  _stax_read_record(record checksum "${folder}" "${question}")
  file(WRITE "${folder}/seal.txt" "${checksum}")
endfunction()

# Has the helper write the code for one call, and gives the file to include.
function(_stax_generate result)
  cmake_parse_arguments(PARSE_ARGV 1 arg "FROZEN;OFFLINE" "MANIFEST" "PACKAGES")
  if(DEFINED arg_UNPARSED_ARGUMENTS OR DEFINED arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "stax_add_packages: cannot use '${arg_UNPARSED_ARGUMENTS}${arg_KEYWORDS_MISSING_VALUES}'. "
                        "It takes [MANIFEST file] [PACKAGES name...] [FROZEN] [OFFLINE].")
  endif()
  if(NOT CMAKE_SYSTEM_NAME)
    message(FATAL_ERROR "stax_add_packages: call it after project(), which settles the platform")
  endif()

  get_property(added GLOBAL PROPERTY _stax_added_sources)
  get_filename_component(here "${CMAKE_CURRENT_SOURCE_DIR}" REALPATH)
  if(here IN_LIST added)
    message(FATAL_ERROR "stax_add_packages: ${here} is in the build already, as a dependency. Call add_subdirectory() "
                        "for it before those that need it; `stax workspace list` gives the order.")
  endif()

  set_property(GLOBAL APPEND PROPERTY _stax_calls call)
  get_property(calls GLOBAL PROPERTY _stax_calls)
  list(LENGTH calls number)
  set(folder "${CMAKE_BINARY_DIR}/_stax/call-${number}")

  _stax_target_platform(platform)
  _stax_setting_flags(flags "${arg_FROZEN}" "${arg_OFFLINE}")
  get_property(earlier GLOBAL PROPERTY _stax_earlier_calls)
  list(TRANSFORM arg_PACKAGES PREPEND --package=)
  if(DEFINED arg_MANIFEST)
    list(APPEND flags "--manifest=${arg_MANIFEST}")
  endif()
  set(arguments cmake -C "${CMAKE_CURRENT_SOURCE_DIR}" "--top=${CMAKE_SOURCE_DIR}" "--out=${folder}"
                "--platform=${platform}" ${flags} ${arg_PACKAGES} ${earlier})

  _stax_describe_toolchain("${folder}/toolchain.txt")
  _stax_find_helper(helper)
  if(STAX_CACHE_DIR)
    set(outer_cache_dir "$ENV{STAX_CACHE_DIR}")
    set(ENV{STAX_CACHE_DIR} "${STAX_CACHE_DIR}") # cmake-lint: disable=C0103
  endif()
  _stax_ask("${helper}" "${folder}" "${arguments}")
  if(STAX_CACHE_DIR AND outer_cache_dir STREQUAL "")
    unset(ENV{STAX_CACHE_DIR})
  elseif(STAX_CACHE_DIR)
    set(ENV{STAX_CACHE_DIR} "${outer_cache_dir}") # cmake-lint: disable=C0103
  endif()
  set(${result} "${folder}/packages.cmake" PARENT_SCOPE)
endfunction()

cmake_policy(POP)
