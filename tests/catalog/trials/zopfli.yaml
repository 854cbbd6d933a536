tag: zopfli-{version}
headers: zopfli.h
code: ZopfliOptions options; unsigned char text[] = "a", *packed; size_t size;
check: ZopfliInitOptions(&options), ZopfliCompress(&options, ZOPFLI_FORMAT_GZIP, text, 1, &packed, &size), size > 0
