#include "bazel/starlark_file.h"

#include <gmock/gmock.h>

namespace stax {
namespace {

using testing::ElementsAre;

TEST(StarlarkFile, ReadsTheCallsAtTheTopLevel) {
  const StarlarkFile file(R"bzl(
# cc_library(name = "in_a_comment")
"""cc_library(name = "in_a_string")"""
proxy = use_extension("//:a.bzl", 'b')
cc_library(
    name = "one",  # with a ) in a comment
    srcs = glob(["*.c"], exclude = ["x.c"]),
)
def macro():
    cc_library(name = "in_a_macro")
)bzl");

  ASSERT_EQ(file.calls().size(), 2U);
  EXPECT_EQ(file.calls()[0].assigned_to, "proxy");
  EXPECT_EQ(file.calls()[0].arguments.at(1).text(), "b");
  EXPECT_EQ(file.calls()[1]["name"].text(), "one");
  EXPECT_EQ(file.calls()[1]["srcs"].text(), "");
  EXPECT_THAT(file.calls()[1]["srcs"].strings(), ElementsAre("*.c", "x.c"));
  EXPECT_TRUE(file.calls()[1]["exclude"].value.empty());
  EXPECT_THAT(file.defined(), ElementsAre("macro", "proxy"));
}

TEST(StarlarkFile, KnowsALoadedSymbolByItsLocalName) {
  const StarlarkFile file(R"(load("//:a.bzl", "plain", local = "original"))");

  EXPECT_TRUE(file.loads("plain"));
  EXPECT_TRUE(file.loads("local"));
  EXPECT_FALSE(file.loads("original"));
}

TEST(StarlarkFile, StaysWithinATextThatIsCutAnywhere) {
  const std::string whole = "a = f(b = [\"c\\\"\", r'd'], e)\ndef g():\n  h(\n";
  for (std::size_t size = 0; size <= whole.size(); ++size) {
    const std::string text = whole.substr(0, size);
    const StarlarkFile file(text);
    for (const StarlarkFile::Token& token : file.tokens())
      EXPECT_LE(static_cast<std::size_t>(token.text.data() - text.data()) + token.text.size(), size) << text;
  }
}

TEST(TextEdits, KeepsTheFirstChangeToAPart) {
  const std::string_view text = "one two three";
  TextEdits edits(text);
  edits.replace(text.substr(8), "3");
  edits.replace(text.substr(0, 3), "1");
  edits.replace(text.substr(0, 3), "ONE");

  EXPECT_EQ(edits.result(), "1 two 3");
}

}  // namespace
}  // namespace stax
