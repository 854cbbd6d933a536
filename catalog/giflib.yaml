description: Reads and writes GIF images
url: https://downloads.sourceforge.net/project/giflib/giflib-{major}.x/giflib-{version}.tar.gz
releases:
  6.1.3: b65b66b99f0424b93525f987386f22fc5efb9da2bfc92ad4a532249aaffbab0e
  5.2.2: be7ffbd057cadebe2aa144542fd90c6838c6a083b5e8a9048b8ee3b66b29d5fb
  5.2.1: 31da5562f44c5f15d63340a09a4fd62b48c45620cd302f77a6d9acf0077879bd
aliases: [gif, libgif]
cpe: "cpe:2.3:a:giflib_project:giflib"
targets:
  giflib:
    includes: [.]
    sources: [dgif_lib.c, egif_lib.c, gif_err.c, gif_font.c, gif_hash.c, gifalloc.c, openbsd-reallocarray.c, quantize.c]
systemPackages: {apt: [libgif-dev]}
tried: {cmake: [5.2.1, 5.2.2], bazel: [5.2.2], windows: [5.2.2]}
