debian: {bookworm: pcre3}
headers: pcre.h
code: "const char* error; int offset;"
check: 'pcre_compile("a+", PCRE_UTF8, &error, &offset, 0) != 0'
