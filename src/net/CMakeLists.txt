stax_module(
  net
  SOURCES curl_loop.cpp exchange.cpp headers.cpp http_client.cpp url.cpp
  USES base
  LINK CURL::libcurl)
