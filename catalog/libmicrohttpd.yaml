description: An HTTP server to embed in C programs
cpe: "cpe:2.3:a:gnu:libmicrohttpd"
url: https://ftp.gnu.org/gnu/libmicrohttpd/libmicrohttpd-{version}.tar.gz
releases:
  1.0.11: f227a044b75688e449b58ddedf0582255cc562899ff69f173a8ef76439744b4e
  1.0.1: a89e09fc9b4de34dde19f4fcb4faaa1ce10299b9908db1132bbfa1de47882b94
aliases: [microhttpd]
# HTTPS needs GnuTLS, and only the tests use curl.
autotools: {options: [--disable-https, --disable-curl, --disable-tools]}
systemPackages: {apt: [libmicrohttpd-dev]}
tried: {cmake: [1.0.1], bazel: [1.0.1]}
