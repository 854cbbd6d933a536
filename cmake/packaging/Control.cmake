# The fields of the Debian package. CPack reads this once for each kind of package.

cmake_policy(VERSION 3.25...4.0)
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()

# A dependency on the package that holds a library, in at least the version that stax was compiled against.
function(stax_dependency_on result library)
  # dpkg knows a file under /lib or under /usr/lib, whichever its package says.
  get_filename_component(file "${library}" REALPATH)
  string(REGEX REPLACE "^(/usr)?/" "*/" pattern "${file}")
  execute_process(COMMAND dpkg-query --search "${pattern}" OUTPUT_VARIABLE owners)
  if(NOT owners MATCHES "^(([^:, ]+)(:[^:, ]+)?)[:,] ")
    message(FATAL_ERROR "stax loads ${file}, which is in no Debian package. `cpack -G TGZ` makes only the tarball.")
  endif()
  set(package "${CMAKE_MATCH_2}")
  execute_process(COMMAND dpkg-query --show "--showformat=\${Version}" "${CMAKE_MATCH_1}" OUTPUT_VARIABLE version
                          COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE "-[^-]*$" "" without_revision "${version}")
  set(${result} "${package} (>= ${without_revision})" PARENT_SCOPE)
endfunction()

# Without it, CPack would leave the linked libraries out of the dependencies.
find_program(shlibdeps dpkg-shlibdeps)
if(NOT shlibdeps)
  message(FATAL_ERROR "The .deb takes dpkg-shlibdeps: run `scripts/install-deps package`. "
                      "`cpack -G TGZ` makes only the tarball.")
endif()
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# dpkg-shlibdeps does not see the libraries that are loaded on first use.
set(CPACK_DEBIAN_PACKAGE_DEPENDS ca-certificates)
foreach(library IN LISTS CPACK_STAX_LOADED_FILES)
  stax_dependency_on(dependency "${library}")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", ${dependency}")
endforeach()
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS git)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake (>= 3.25)" ${CPACK_STAX_LIBRARY_NEEDS})

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "package manager for C and C++ builds, on any OCI registry")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "One stax.yaml and one stax.lock give a project the same ready-to-link targets
in CMake and in Bazel. Packages live on any OCI registry, or in a folder.

This package holds the stax command, its CMake files, its Bazel rules and its
C++ library. Packages from git and patches take git, and linking the library
takes the suggested -dev packages.")
if(NOT CPACK_PACKAGE_CONTACT)
  # Debian requires an address, and the project has none. The domain is one that is reserved never to exist.
  set(CPACK_PACKAGE_CONTACT "The stax project <maintainers@stax.invalid>")
endif()
