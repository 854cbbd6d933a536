# Builds the helper from this checkout, for the host, once for each state of the sources. It is kept in the cache
# folder, where every build folder finds it. Run with `cmake -P`, this file prints its path.

cmake_policy(VERSION 3.25...4.0)

# The place in the cache for a helper built from these very sources.
function(_stax_built_helper_folder result checkout)
  string(REGEX REPLACE "([][*?])" "[\\1]" escaped "${checkout}")
  file(GLOB_RECURSE sources RELATIVE "${checkout}" "${escaped}/include/*" "${escaped}/src/*" "${escaped}/tool/*"
       "${escaped}/cmake/private/*")
  cmake_host_system_information(RESULT hashes QUERY OS_NAME OS_PLATFORM)
  foreach(source IN LISTS sources ITEMS CMakeLists.txt)
    file(SHA256 "${checkout}/${source}" hash)
    string(APPEND hashes "${hash}")
  endforeach()
  string(SHA256 key "${hashes}")
  string(SUBSTRING "${key}" 0 16 key)

  if(STAX_CACHE_DIR)
    set(cache "${STAX_CACHE_DIR}")
  elseif(NOT "$ENV{STAX_CACHE_DIR}" STREQUAL "")
    set(cache "$ENV{STAX_CACHE_DIR}")
  elseif(NOT "$ENV{XDG_CACHE_HOME}" STREQUAL "")
    set(cache "$ENV{XDG_CACHE_HOME}/stax")
  else()
    set(cache "$ENV{HOME}/.cache/stax")
  endif()
  get_filename_component(folder "${cache}/helpers/${key}" ABSOLUTE)
  set(${result} "${folder}" PARENT_SCOPE)
endfunction()

# Runs one step of the build, and shows its output only if it fails.
function(_stax_build_step)
  execute_process(COMMAND ${ARGV} OUTPUT_VARIABLE output ERROR_VARIABLE output RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    string(REPLACE "\n" "\n " output " ${output}")
    message(FATAL_ERROR "No stax executable was found, and building one failed:\n${output}")
  endif()
endfunction()

# Gives the path of the helper, building it first if it is not there.
function(_stax_build_helper result)
  get_filename_component(checkout "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../.." ABSOLUTE)
  _stax_built_helper_folder(folder "${checkout}")
  set(${result} "${folder}/stax" PARENT_SCOPE)
  if(NOT EXISTS "${folder}/stax")
    file(LOCK "${folder}" DIRECTORY GUARD FUNCTION)
  endif()
  if(EXISTS "${folder}/stax")
    return()
  endif()

  message(NOTICE "Building the stax helper. This happens once, and takes a few minutes.")
  # What describes the project's toolchain must not reach a program for this machine.
  set(for_host "${CMAKE_COMMAND}" -E env --unset=CMAKE_TOOLCHAIN_FILE --unset=MAKEFLAGS)
  if(CMAKE_CROSSCOMPILING)
    foreach(variable CC CXX CFLAGS CXXFLAGS LDFLAGS PKG_CONFIG_PATH PKG_CONFIG_LIBDIR PKG_CONFIG_SYSROOT_DIR)
      list(APPEND for_host --unset=${variable})
    endforeach()
  endif()
  set(generator "")
  if(CMAKE_GENERATOR MATCHES "^Ninja")
    set(generator -G Ninja "-DCMAKE_MAKE_PROGRAM=${CMAKE_MAKE_PROGRAM}")
  endif()
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  set(build "${folder}/build")
  file(REMOVE_RECURSE "${build}")
  _stax_build_step(${for_host} "${CMAKE_COMMAND}" -S "${checkout}" -B "${build}" ${generator} -DBUILD_TESTING=OFF
                   -DCMAKE_BUILD_TYPE=Release)
  _stax_build_step(${for_host} "${CMAKE_COMMAND}" --build "${build}" --target stax --config Release --parallel ${cores})
  file(RENAME "${build}/bin/stax" "${folder}/stax")
  file(REMOVE_RECURSE "${build}")
endfunction()

if(CMAKE_SCRIPT_MODE_FILE STREQUAL CMAKE_CURRENT_LIST_FILE)
  _stax_build_helper(helper)
  message(STATUS "${helper}")
endif()
