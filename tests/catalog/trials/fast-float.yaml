debian: {trixie: fast-float}
headers: fast_float/fast_float.h
code: |
  const char text[] = "1.5";
  double value;
check: fast_float::from_chars(text, text + 3, value).ec == std::errc() && value == 1.5
