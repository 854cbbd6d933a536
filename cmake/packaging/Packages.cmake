# `cpack` makes a .deb and a tarball of what Install.cmake installs, or for Windows a zip. What takes other programs
# is left until it runs.

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CHECKSUM SHA256)
string(TOLOWER "stax-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}" CPACK_PACKAGE_FILE_NAME)
set(CPACK_PROJECT_CONFIG_FILE "${CMAKE_CURRENT_LIST_DIR}/Control.cmake")
set(CPACK_PRE_BUILD_SCRIPTS "${CMAKE_CURRENT_LIST_DIR}/Finish.cmake")

# What those two scripts need to know of this build.
foreach(kind BINDIR DATADIR DOCDIR LIBDIR MANDIR)
  set(CPACK_STAX_${kind} "${CMAKE_INSTALL_${kind}}")
endforeach()
set(CPACK_STAX_STRIP "${CMAKE_STRIP}")
get_target_property(linked_libraries stax_library LINK_LIBRARIES)
_stax_debian_packages(CPACK_STAX_LIBRARY_NEEDS "${linked_libraries}")

get_property(loaded_libraries TARGET stax_library PROPERTY STAX_LOADS)
list(REMOVE_DUPLICATES loaded_libraries)
foreach(library IN LISTS loaded_libraries)
  get_target_property(file ${library} LOCATION)
  list(APPEND CPACK_STAX_LOADED_FILES "${file}")
endforeach()

if(WIN32)
  set(CPACK_GENERATOR ZIP)
  set(CPACK_STAX_OBJDUMP "${CMAKE_OBJDUMP}")
  # A DLL lies in the bin/ beside the folder of its import library, or beside the compiler.
  get_filename_component(CPACK_STAX_DLL_FOLDERS "${CMAKE_CXX_COMPILER}" DIRECTORY)
  foreach(library ${CURL_LIBRARIES} ${LibArchive_LIBRARIES} ${OPENSSL_CRYPTO_LIBRARY} ${ZLIB_LIBRARIES}
                  ${StaxZstd_LINK_LIBRARIES})
    if(IS_ABSOLUTE "${library}")
      get_filename_component(folder "${library}/../../bin" ABSOLUTE)
      list(APPEND CPACK_STAX_DLL_FOLDERS "${folder}")
    endif()
  endforeach()
  list(REMOVE_DUPLICATES CPACK_STAX_DLL_FOLDERS)
  set(CPACK_PRE_BUILD_SCRIPTS "${CMAKE_CURRENT_LIST_DIR}/BundleDlls.cmake")
endif()

include(CPack)
