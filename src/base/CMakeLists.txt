if(APPLE)
  set(os_source os_macos.cpp)
else()
  set(os_source os_linux.cpp)
endif()

stax_module(
  base
  SOURCES digest.cpp
          environment.cpp
          error.cpp
          file.cpp
          file_search.cpp
          git.cpp
          glob.cpp
          hand_over.cpp
          input_record.cpp
          inputs.cpp
          json.cpp
          os.cpp
          process.cpp
          running_command.cpp
          shared_library.cpp
          stream.cpp
          temporary.cpp
          text.cpp
          worker_pool.cpp
          ${os_source}
  LINK fmt::fmt nlohmann_json::nlohmann_json OpenSSL::Crypto Threads::Threads ${CMAKE_DL_LIBS})
