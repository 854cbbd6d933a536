description: Walks the call stack of a program
cpe: "cpe:2.3:a:libunwind_project:libunwind"
url: https://github.com/libunwind/libunwind/releases/download/v{version}/libunwind-{version}.tar.gz
releases:
  1.8.3: be30d910e67f58d82e753231f1357f326a1a088acf126b21ff77e60aab19b90b
  1.8.1: ddf0e32dd5fafe5283198d37e4bf9decf7ba1770b6e7e006c33e6df79e6a6157
  1.6.2: 4a6aec666991fb45d0889c44aede8ad6eb108071c3554fcdff671f9c94794976
aliases: [libunwind-generic, libunwind-ptrace]
platforms: [linux]
features:
  xz:
    description: Reads symbol tables that are compressed with xz
    needs: [xz]
    autotools: {options: [--enable-minidebuginfo]}
  zlib:
    description: Reads debugging data that is compressed with zlib
    needs: [zlib]
    autotools: {options: [--enable-zlibdebuginfo]}
systemPackages: {apt: [libunwind-dev]}
tried: {cmake: [1.8.1]}
