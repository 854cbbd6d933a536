# Gives the project of a package that is compiled on its own the dependencies in the file `packages`.
macro(_stax_start_package packages)
  set(_stax_inside_package ON)
  file(WRITE "${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/StaxConfig.cmake" "")
  file(WRITE "${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/StaxConfigVersion.cmake" "set(PACKAGE_VERSION_COMPATIBLE TRUE)\n")
  # The package's own call finds its dependencies there already.
  macro(stax_add_packages)
  endmacro()
  include("${packages}")
  # The call is deferred twice, so that it runs after what the package has deferred.
  cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL cmake_language DEFER CALL _stax_end_package)
endmacro()

# Has its targets compiled as those of a subproject are.
function(_stax_end_package)
  _stax_targets_below(targets "${CMAKE_SOURCE_DIR}" BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_property(type TARGET ${target} PROPERTY TYPE)
    if(type MATCHES "STATIC_LIBRARY|OBJECT_LIBRARY")
      _stax_bind_locally(${target})
    endif()
    if(NOT type MATCHES "UTILITY|INTERFACE_LIBRARY")
      _stax_build_quietly(${target})
    endif()
  endforeach()
endfunction()
