#include "compile/flags.h"

#include <gmock/gmock.h>

#include "base/text.h"
#include "compile/key.h"
#include "listfile/generator_expression.h"

namespace stax {
namespace {

using testing::ElementsAre;

TEST(ShellWords, SplitsAsAShellDoes) {
  EXPECT_THAT(shell_words(R"( -DA="b c" '\x' d\ e "\"\n" '')"), ElementsAre("-DA=b c", "\\x", "d e", "\"\\n", ""));
}

TEST(FlagsForPackages, KeepsWhatChangesTheResult) {
  EXPECT_THAT(
      flags_for_packages(gnu_driver(),
                         shell_words("-Wall -O2 -w -D X -Wl,-z,now -Wp,-DY -Xclang -Wfoo -fdebug-prefix-map=a=b "
                                     "-isystem /absent --sysroot /root -pedantic-errors"),
                         {}),
      ElementsAre("-O2", "-DX", "-Wl,-z,now", "-Wp,-DY", "-Xclang", "-Wfoo", "-isystem/absent", "--sysroot=/root"));
}

TEST(MakeRules, NameTheirFiles) {
  EXPECT_THAT(gnu_driver().headers_in("a.o: /b\\ c.h \\\n /d$$.h\n/d$$.h:\n"), ElementsAre("/b c.h", "/d$.h"));
}

TEST(KeyInputs, NoValueCanPoseAsAnotherInput) {
  KeyInputs one;
  one.add("a", "1\nb: 2");
  KeyInputs two;
  two.add("a", "1");
  two.add("b", "2");
  EXPECT_NE(one.key(), two.key());
  EXPECT_THAT(two.changes_from(KeyInputs("a: 1\nc: 3\n")), ElementsAre("b: '2', was none", "c: none, was '3'"));
}

TEST(GeneratorExpressions, AreEvaluatedAsFarAsTheFactsGo) {
  const auto value = [](std::string_view text) {
    return listfile::evaluate_generator_expressions(text, {{"CONFIG", "Debug"},
                                                           {"COMPILE_LANGUAGE", "CXX"},
                                                           {"CXX_COMPILER_ID", "GNU"},
                                                           {"CXX_COMPILER_VERSION", "12.2"}});
  };
  EXPECT_EQ(value("$<$<CONFIG:Release,debug>:-a,b>"), "-a,b");
  EXPECT_EQ(value("$<IF:$<COMPILE_LANG_AND_ID:CXX,Clang>,x,y>$<ANGLE-R>"), "y>");
  EXPECT_EQ(value("$<AND:$<NOT:$<BOOL:OFF>>,$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,9>>"), "1");
  EXPECT_EQ(value("$<$<COMPILE_LANGUAGE:C>:$<TARGET_PROPERTY:X>>"), "");
  EXPECT_EQ(value("$<$<BOOL:$<TARGET_PROPERTY:X>>:-a>"), std::nullopt);
  EXPECT_EQ(value("$<1:open"), std::nullopt);
}

}  // namespace
}  // namespace stax
