code: |
  #define DOCTEST_CONFIG_IMPLEMENT
  #include <doctest/doctest.h>
check: doctest::Context().run() == 0
