tag: VER-{version-}
headers: ft2build.h freetype/freetype.h
code: "FT_Library library;"
check: "FT_Init_FreeType(&library) == 0"
