#include "base/windows_words.h"

#include <gmock/gmock.h>

namespace stax {
namespace {

using testing::ElementsAre;

TEST(WindowsWords, BackslashesAreSpecialOnlyBeforeAQuote) {
  EXPECT_THAT(windows_words(R"(\\host\a "b c" d\)"), ElementsAre(R"(\\host\a)", "b c", R"(d\)"));
  EXPECT_THAT(windows_words(R"(a\"b c)"), ElementsAre(R"(a"b)", "c"));
  EXPECT_THAT(windows_words(R"("C:\a b\\" c)"), ElementsAre(R"(C:\a b\)", "c"));
  EXPECT_THAT(windows_words(R"(a\\\"b c)"), ElementsAre(R"(a\"b)", "c"));
  EXPECT_THAT(windows_words(R"(a\\\\"b c" d)"), ElementsAre(R"(a\\b c)", "d"));
  EXPECT_THAT(windows_words(" a\r\n\"\"\tb\n"), ElementsAre("a", "", "b"));
}

TEST(WindowsWords, AQuotedWordIsReadAsItWas) {
  EXPECT_EQ(windows_quoted(R"(a\b\"c\)"), R"("a\b\\\"c\\")");
  for (const char* word : {"", "a b", R"(\)", R"(")", R"(\")", R"(a\\"b c\\)", R"(\\host\a)"})
    EXPECT_THAT(windows_words(windows_quoted(word) + " next"), ElementsAre(word, "next"));
}

}  // namespace
}  // namespace stax
