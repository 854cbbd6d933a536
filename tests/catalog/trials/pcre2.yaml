tag: pcre2-{version}
code: |
  #define PCRE2_CODE_UNIT_WIDTH 8
  #include <pcre2.h>
check: "pcre2_match_data_create(1, 0) != 0"
