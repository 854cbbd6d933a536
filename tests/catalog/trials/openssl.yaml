tag: openssl-{version}
headers: cstring openssl/ssl.h openssl/x509.h
code: |
  #ifdef _WIN32
  bool finds_certificates() { return true; }  // It has no folder for them.
  #else
  bool finds_certificates() { return !std::strcmp(X509_get_default_cert_dir(), "/etc/ssl/certs"); }
  #endif
check: SSL_CTX_new(TLS_client_method()) && finds_certificates()
