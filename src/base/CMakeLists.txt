set(host_sources console.cpp file.cpp hand_over.cpp os.cpp running_command.cpp temporary_lock.cpp)
if(WIN32)
  list(APPEND host_sources child.cpp file_changes.cpp file_queries.cpp path.cpp pipe.cpp shim.cpp win32.cpp)
  set(host_libraries ntdll shell32 ws2_32)
elseif(APPLE)
  list(APPEND host_sources os_macos.cpp shared_library.cpp supervisor.cpp)
else()
  list(APPEND host_sources os_linux.cpp shared_library.cpp supervisor.cpp)
endif()
list(TRANSFORM host_sources PREPEND ${STAX_HOST_FOLDER}/)

stax_module(
  base
  SOURCES console.cpp
          digest.cpp
          environment.cpp
          error.cpp
          file.cpp
          file_search.cpp
          git.cpp
          glob.cpp
          host.cpp
          input_record.cpp
          inputs.cpp
          json.cpp
          process.cpp
          stream.cpp
          temporary.cpp
          text.cpp
          user_folders.cpp
          wildcard.cpp
          windows_words.cpp
          worker_pool.cpp
          ${host_sources}
  LINK fmt::fmt nlohmann_json::nlohmann_json OpenSSL::Crypto Threads::Threads ${CMAKE_DL_LIBS} ${host_libraries})
