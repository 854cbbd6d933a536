#include <gmock/gmock.h>

#include "base/text.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

using testing::ElementsAre;

CompilerCall call_for(std::string_view line) { return gnu_driver().call_of(shell_words(line), Language::c); }

TEST(CompilerCall, TellsHowItsHeadersCanBeListed) {
  using enum CompilerCall::Goal;
  struct Case {
    const char* line;
    CompilerCall::Goal goal;
    bool can_list_headers;
    const char* header_list;
  };
  for (const Case& row : {Case{"--version", nothing, false, ""},
                          {"-E -", preprocess, true, ""},
                          {"-M a.c", preprocess, false, ""},
                          {"-c a.c -o a.o", compile, true, ""},
                          {"-c a.c b.c", compile, false, ""},
                          {"-MD -c a.c -o out/a.o", compile, false, "out/a.d"},
                          {"-MD -MF list -c a.c", compile, false, "list"},
                          {"-Wp,-MD,list -c a.c", compile, false, "list"},
                          {"a.c -o program", link, true, ""},
                          {"a.o -lz", link, false, ""},
                          {"-shared -lz -o all.so", link, false, ""}}) {
    const CompilerCall call = call_for(row.line);
    EXPECT_EQ(call.goal, row.goal) << row.line;
    EXPECT_EQ(call.can_list_headers, row.can_list_headers) << row.line;
    EXPECT_EQ(call.header_list, row.header_list) << row.line;
  }
}

TEST(CompilerCall, NamesItsFoldersInTheOrderOfTheSearch) {
  const CompilerCall call = call_for("-isystem /c -I /b -iquote /a -L/d -l z -Wl,--version-script=/map -DA=/no a.cpp");
  EXPECT_THAT(call.include_folders, ElementsAre("/a", "/b", "/c"));
  EXPECT_THAT(call.library_folders, ElementsAre("/d"));
  EXPECT_THAT(call.libraries, ElementsAre("z"));
  EXPECT_THAT(call.named_files, ElementsAre("/map"));
  EXPECT_EQ(call.language, Language::cxx);
}

TEST(CompilerCall, LosesTheFlagsThatWouldUndoTheHiding) {
  EXPECT_THAT(gnu_driver().adjusted(shell_words("-I/usr/include/ -isystem /usr/include -I/usr/include/x -MMD"),
                                    {"/usr/include"}),
              ElementsAre("-I/usr/include/x", "-MD"));
}

}  // namespace
}  // namespace stax
