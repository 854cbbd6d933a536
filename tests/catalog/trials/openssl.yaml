tag: openssl-{version}
headers: cstring openssl/ssl.h openssl/x509.h
check: SSL_CTX_new(TLS_client_method()) && !std::strcmp(X509_get_default_cert_dir(), "/etc/ssl/certs")
