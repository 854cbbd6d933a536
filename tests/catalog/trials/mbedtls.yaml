debian: {trixie: mbedtls}
headers: mbedtls/ssl.h
check: mbedtls_ssl_list_ciphersuites()[0] != 0
