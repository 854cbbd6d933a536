# Turns the installation that CPack has staged into what goes into the .deb or the tarball.

# The linter is older than these forms of file().
# cmake-lint: disable=E1126
cmake_policy(VERSION 3.25...4.0)

set(prefix "${CPACK_TEMPORARY_INSTALL_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}")
set(docs "${prefix}/${CPACK_STAX_DOCDIR}")

# Adds the copyright files of Debian packages whose code goes out with stax.
function(stax_add_notices)
  file(MAKE_DIRECTORY "${docs}/third-party")
  foreach(package IN LISTS ARGV)
    if(EXISTS "/usr/share/doc/${package}/copyright")
      file(COPY_FILE "/usr/share/doc/${package}/copyright" "${docs}/third-party/${package}")
    else()
      message(WARNING "The licence of ${package} was not found. Add it before you pass this package on.")
    endif()
  endforeach()
endfunction()

# Debian requires a changelog. This one has a single entry, for the version in the package.
function(stax_write_changelog)
  string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC) # SOURCE_DATE_EPOCH, if that is set
  file(WRITE "${docs}/changelog"
       "stax (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium\n\n"
       "  * Build the package from version ${CPACK_PACKAGE_VERSION} of the sources.\n\n"
       " -- ${CPACK_PACKAGE_CONTACT}  ${date}\n")
  execute_process(COMMAND gzip --best --no-name "${docs}/changelog" COMMAND_ERROR_IS_FATAL ANY)
endfunction()

# Debian has places and forms of its own for a few files.
function(stax_follow_debian_policy)
  file(REMOVE "${docs}/LICENSE")
  file(COPY_FILE "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/copyright" "${docs}/copyright")
  stax_write_changelog()
  # CPack's own stripping leaves the compiler's comments, and skips static libraries.
  execute_process(
    COMMAND "${CPACK_STAX_STRIP}" --strip-debug --remove-section=.comment --enable-deterministic-archives
            "${prefix}/${CPACK_STAX_BINDIR}/stax" "${prefix}/${CPACK_STAX_LIBDIR}/libstax.a" COMMAND_ERROR_IS_FATAL ANY)
  set(man_page "${prefix}/${CPACK_STAX_MANDIR}/man1/stax.1")
  if(EXISTS "${man_page}")
    execute_process(COMMAND gzip --best --no-name "${man_page}" COMMAND_ERROR_IS_FATAL ANY)
    file(RENAME "${prefix}/${CPACK_STAX_DATADIR}/zsh/site-functions"
         "${prefix}/${CPACK_STAX_DATADIR}/zsh/vendor-completions")
  endif()
endfunction()

# Takes along the libraries that a system seldom has, or has under another soname. Those that read the network stay the
# system's, and so get its security updates.
function(stax_bundle_libraries)
  set(program "${prefix}/${CPACK_STAX_BINDIR}/stax")
  set(folder "${prefix}/${CPACK_STAX_LIBDIR}/stax")
  file(GET_RUNTIME_DEPENDENCIES EXECUTABLES "${program}" RESOLVED_DEPENDENCIES_VAR libraries
       PRE_INCLUDE_REGEXES "^lib(fmt|isal|yaml-cpp)\\.so" PRE_EXCLUDE_REGEXES ".")
  if(NOT libraries)
    return()
  endif()
  find_program(patchelf patchelf)
  if(NOT patchelf)
    message(FATAL_ERROR "The tarball takes patchelf: run `scripts/install-deps package`.")
  endif()
  file(MAKE_DIRECTORY "${folder}")
  foreach(library IN LISTS libraries)
    cmake_path(GET library FILENAME soname)
    file(COPY_FILE "${library}" "${folder}/${soname}")
    string(REGEX REPLACE "\\.so.*" "-dev" package "${soname}")
    stax_add_notices(${package})
  endforeach()
  file(RELATIVE_PATH way "${prefix}/${CPACK_STAX_BINDIR}" "${folder}")
  execute_process(COMMAND "${patchelf}" --set-rpath "$ORIGIN/${way}" "${program}" COMMAND_ERROR_IS_FATAL ANY)
endfunction()

stax_add_notices(libcli11-dev nlohmann-json3-dev)
if(CPACK_GENERATOR STREQUAL "DEB")
  stax_follow_debian_policy()
elseif(CMAKE_HOST_SYSTEM_NAME STREQUAL "Linux")
  stax_bundle_libraries()
endif()
# Whatever the umask of the one who packs.
execute_process(COMMAND chmod -R u=rwX,go=rX "${CPACK_TEMPORARY_INSTALL_DIRECTORY}" COMMAND_ERROR_IS_FATAL ANY)
