debian: {trixie: re2}
version: {trixie: 2024.07.02}
tag: "{version-}"
headers: re2/re2.h
check: RE2::FullMatch("aa", "a+")
