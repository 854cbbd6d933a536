# How stax gets its libraries. Most of a short run is spent on loading them.

# The name by which to load an imported library on first use. Empty if it has to be linked: it is static, it is not ELF,
# or it lies where only the executable's run path would lead the loader.
function(stax_soname_to_load result library)
  set(${result} "" PARENT_SCOPE)
  get_target_property(file ${library} LOCATION)
  if(STAX_LOAD_ON_DEMAND AND CMAKE_OBJDUMP AND file MATCHES "^(/usr)?/lib[^/]*/([^/]+-linux-[^/]+/)?[^/]+\\.so[.0-9]*$")
    execute_process(COMMAND "${CMAKE_OBJDUMP}" -p "${file}" OUTPUT_VARIABLE headers ERROR_QUIET)
    if(headers MATCHES "SONAME +([^ \n]+)")
      set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
    endif()
  endif()
endfunction()

# Every run hashes, but needs of libcrypto only SHA-256 and Base64: 30 KB of its static archive, where loading the
# shared library takes as long as all the others together. TLS is libcurl's affair, and always uses the shared one.
function(stax_choose_libcrypto result)
  set(${result} OpenSSL::Crypto PARENT_SCOPE)
  stax_soname_to_load(curl_soname CURL::libcurl)
  stax_soname_to_load(archive_soname LibArchive::LibArchive)
  cmake_path(REPLACE_FILENAME OPENSSL_CRYPTO_LIBRARY libcrypto.a OUTPUT_VARIABLE archive)
  # A library that is linked could bind to our copy of these functions.
  if(NOT (curl_soname AND archive_soname AND EXISTS "${archive}"))
    return()
  endif()
  set(probe
      "#define OPENSSL_SUPPRESS_DEPRECATED
       #include <openssl/evp.h>
       #include <openssl/sha.h>
       int main() { return SHA256_Init(nullptr) + EVP_EncodeBlock(nullptr, nullptr, 0); }")
  add_library(Stax::static_crypto STATIC IMPORTED GLOBAL)
  set_target_properties(Stax::static_crypto PROPERTIES IMPORTED_LOCATION "${archive}")
  target_include_directories(Stax::static_crypto INTERFACE "${OPENSSL_INCLUDE_DIR}")
  try_compile(links SOURCE_FROM_VAR probe.cpp probe NO_CACHE LINK_LIBRARIES Stax::static_crypto)
  if(links)
    set(${result} $<BUILD_INTERFACE:Stax::static_crypto> $<INSTALL_INTERFACE:OpenSSL::Crypto> PARENT_SCOPE)
  endif()
endfunction()
