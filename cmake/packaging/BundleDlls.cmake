# Puts the DLLs that stax.exe needs beside it, in the installation that CPack has staged for the zip.

# The linter is older than this form of file().
# cmake-lint: disable=E1126
cmake_policy(VERSION 3.25...4.0)

set(folder "${CPACK_TEMPORARY_INSTALL_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/${CPACK_STAX_BINDIR}")
# Every Windows has these. Any other that is not found stops the run.
set(of_windows "api-ms-win-.*|advapi32|bcrypt|crypt32|dnsapi|iphlpapi|kernel32|msvcrt|normaliz|ntdll|ole32|secur32")
string(APPEND of_windows "|shell32|ucrtbase|user32|wldap32|ws2_32|xmllite")

# Copies what `file` imports, and what those import. On Linux, file(GET_RUNTIME_DEPENDENCIES) misses a DLL that is
# imported in another letter case than its file has.
function(stax_bundle_imports_of file)
  execute_process(COMMAND "${CPACK_STAX_OBJDUMP}" -p "${file}" OUTPUT_VARIABLE headers COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "DLL Name: [^\r\n]+" imports "${headers}")
  list(TRANSFORM imports REPLACE "^DLL Name: " "")
  foreach(import IN LISTS imports)
    string(TOLOWER "${import}" name)
    if(NOT name MATCHES "^(${of_windows})\\.dll$" AND NOT EXISTS "${folder}/${name}")
      unset(library)
      find_file(library NAMES "${import}" "${name}" PATHS ${CPACK_STAX_DLL_FOLDERS} NO_DEFAULT_PATH NO_CACHE REQUIRED)
      file(COPY_FILE "${library}" "${folder}/${name}")
      stax_bundle_imports_of("${library}")
    endif()
  endforeach()
endfunction()

stax_bundle_imports_of("${folder}/stax.exe")
file(GLOB names RELATIVE "${folder}" "${folder}/*.dll")
list(JOIN names ", " names)
message(WARNING "The zip lacks the licences of the libraries in stax.exe, and of ${names}. "
                "Add them before you pass it on.")
