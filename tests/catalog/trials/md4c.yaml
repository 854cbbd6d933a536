debian: {trixie: md4c}
tag: release-{version}
headers: md4c.h
code: |
  template <class Type> int skip(Type, void*, void*) { return 0; }
  int text(MD_TEXTTYPE, const MD_CHAR*, MD_SIZE size, void* total) { return *static_cast<int*>(total) += size, 0; }
  MD_PARSER parser{0, 0, skip, skip, skip, skip, text};
  int total;
check: md_parse("*ab*", 4, &parser, &total) == 0 && total == 2
