tag: cmocka-{version}
headers: stdarg.h stddef.h stdint.h setjmp.h
code: |
  extern "C" {
  #include <cmocka.h>
  }
  void adds(void**) { assert_int_equal(1 + 1, 2); }
  const CMUnitTest tests[] = {cmocka_unit_test(adds)};
check: cmocka_run_group_tests(tests, nullptr, nullptr) == 0
