tag: libssh2-{version}
features: [zlib]
headers: libssh2.h
check: libssh2_init(0) == 0 && libssh2_session_init()
