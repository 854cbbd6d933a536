stax_module(
  net
  SOURCES backoff.cpp
          ca_bundle.cpp
          curl_loop.cpp
          exchange.cpp
          headers.cpp
          http_client.cpp
          resuming_download.cpp
          route.cpp
          transfer.cpp
          url.cpp
  USES base
  LOAD CURL::libcurl)
