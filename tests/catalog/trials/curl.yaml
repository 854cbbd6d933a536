tag: curl-{version_}
features: [brotli, zstd, http2, ssh]
headers: curl/curl.h
code: const int wanted = CURL_VERSION_SSL | CURL_VERSION_LIBZ | CURL_VERSION_BROTLI | CURL_VERSION_ZSTD | CURL_VERSION_HTTP2;
check: >-
  curl_easy_init() && (curl_version_info(CURLVERSION_NOW)->features & wanted) == wanted
  && curl_version_info(CURLVERSION_NOW)->libssh_version
