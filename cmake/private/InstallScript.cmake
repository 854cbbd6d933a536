# The part of stax_install() that runs when the project is installed. These are macros, so that the files reach the
# install manifest.

cmake_policy(VERSION 3.25...4.0)

# Installs `_stax_file` as `_stax_name` below `folder`, and sets `_stax_installed` to where it really is.
macro(_stax_install_file folder type)
  set(_stax_installed "${${folder}}/${_stax_name}")
  cmake_path(ABSOLUTE_PATH _stax_installed BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/")
  cmake_path(GET _stax_installed PARENT_PATH _stax_folder)
  cmake_path(GET _stax_installed FILENAME _stax_name)
  string(PREPEND _stax_installed "$ENV{DESTDIR}")
  # CMake would go by its time, which says nothing about a file of the store.
  file(REMOVE "${_stax_installed}")
  file(INSTALL DESTINATION "${_stax_folder}" TYPE ${type} RENAME "${_stax_name}" FILES "${_stax_file}")
endmacro()

# Without a run path of its own, a library has that of the program.
macro(_stax_install_library)
  _stax_install_file(_stax_libraries PROGRAM)
  if(_stax_format STREQUAL "ELF")
    file(RPATH_REMOVE FILE "${_stax_installed}") # cmake-lint: disable=E1126
  endif()
endmacro()

# As it is.
macro(_stax_install_licence)
  _stax_install_file(_stax_licences FILE)
endmacro()

# Anywhere but in `folder`, the binary `name` would load the machine's libraries.
function(_stax_check_place name folder)
  cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/")
  set(expected "${folder}/${name}")
  cmake_path(ABSOLUTE_PATH expected NORMALIZE) # the prefix may be relative
  set(elsewhere "")
  foreach(file IN LISTS CMAKE_INSTALL_MANIFEST_FILES)
    cmake_path(ABSOLUTE_PATH file NORMALIZE)
    cmake_path(GET file FILENAME file_name)
    if(file STREQUAL expected)
      return()
    elseif(file_name STREQUAL name)
      set(elsewhere "${file}")
    endif()
  endforeach()
  if(elsewhere AND _stax_code MATCHES "_stax_install_library")
    message(FATAL_ERROR "stax_install: ${elsewhere} will not find its libraries, since it is not in ${folder}. "
                        "Give stax_install() the DESTINATION that install(TARGETS) has.")
  endif()
endfunction()

execute_process(COMMAND "${_stax_helper}" cmake-install "--from=${_stax_report}" OUTPUT_VARIABLE _stax_code
                COMMAND_ERROR_IS_FATAL ANY)
cmake_language(EVAL CODE "${_stax_code}")
