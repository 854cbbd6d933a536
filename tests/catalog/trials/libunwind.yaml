code: |
  #define UNW_LOCAL_ONLY
  #include <libunwind.h>
  void* frames[4];
check: unw_backtrace(frames, 4) > 0
