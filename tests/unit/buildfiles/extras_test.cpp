#include "buildfiles/extras.h"

#include <gtest/gtest.h>

namespace stax {
namespace {

TEST(Extras, AreKnownByTheLastWordThatSaysSomething) {
  for (const char* option :
       {"BUILD_TESTING", "JSON_BuildTests", "FMT_DOC", "gtest_build_samples", "GLM_TEST_ENABLE", "X_WARNINGS_AS_ERRORS",
        "MBEDTLS_FATAL_WARNINGS", "SNAPPY_FUZZING_BUILD", "WITH_UNITTEST"}) {
    EXPECT_EQ(value_without_extra(option, {}), "OFF") << option;
  }
  for (const char* option : {"EVENT__DISABLE_TESTS", "X_NO_EXAMPLES", "SKIP_DOCS"}) {
    EXPECT_EQ(value_without_extra(option, {}), "ON") << option;
  }
  for (const char* option : {"LIBXML2_WITH_DOCB", "BUILD_GMOCK", "X_TEST_OUTPUT_FOLDER", "USE_SYSTEM_BENCHMARK",
                             "BUILD", "X_SELF_TEST", "X_LATEST", "X_EXTRA_WARNINGS", ""}) {
    EXPECT_EQ(value_without_extra(option, {}), "") << option;
  }
}

TEST(Extras, AWordOfThePackagesNameIsNoSign) {
  EXPECT_EQ(value_without_extra("BUILD_BENCHMARK", {"benchmark"}), "");
  EXPECT_EQ(value_without_extra("BENCHMARK_ENABLE_TESTING", {"benchmark"}), "OFF");
  EXPECT_FALSE(names_an_extra("benchmark_main", {"google-benchmark"}));
  EXPECT_TRUE(names_an_extra("benchmark_main", {"zlib"}));
}

}  // namespace
}  // namespace stax
