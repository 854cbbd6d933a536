#include "usage/command_line.h"

#include <gmock/gmock.h>

#include "base/text.h"
#include "toolchain/driver.h"
#include "usage/pkg_config_file.h"

namespace stax {
namespace {

// A word that starts with a dash is a flag, and any other names a component. With "private:" it is only linked.
Component archive_linking(const std::string& name, const std::string& line) {
  Component component{.name = name, .location = name + ".a", .compile = {{CompileItem::Kind::define, name}}};
  for (const std::string& word : shell_words(line)) {
    if (word.starts_with('-')) {
      std::ranges::move(gnu_driver().parse_link_flags({word}), std::back_inserter(component.link));
    } else {
      component.link.push_back({.value = word.substr(word.find(':') + 1),
                                .package = "p",
                                .visibility = {.consumers = !word.starts_with("private:")}});
    }
  }
  return component;
}

CommandLine command_line_of_first(std::vector<Component> components) {
  const PackagePlan plan{.name = "p", .digest = Digest::of("")};
  const std::vector<LinkItem> links{{.value = components.front().name, .package = "p"}};
  const PrebuiltPackage package{
      .plan = &plan, .root = "/", .contents = {.components = std::move(components)}, .key = plan.digest};
  const std::vector packages{&package};
  return command_line_for(links, packages, {Language::c, Language::cxx});
}

std::string spelled(const CommandLine& line) {
  Strings words;
  for (const CompileItem& item : line.compile) append(words, gnu_driver().spell(item));
  for (const LinkItem& item : line.link) append(words, gnu_driver().spell(item));
  return join(words, " ");
}

TEST(CommandLine, PutsEachLibraryBeforeAllThatItNeeds) {
  struct Row {
    std::string a_links;
    std::string b_links;
    std::string line;
  };
  const std::vector<Row> table{
      {"c b", "c", "-Da -Dc -Db /a.a /b.a /c.a"},
      {"private:b", "c", "-Da /a.a /b.a /c.a"},
      {"b -lm", "c -lz", "-Da -Db -Dc /a.a /b.a /c.a -lm -lz"},
      {"b", "a", "-Da -Db -Wl,--start-group /a.a /b.a -Wl,--end-group"},
      {"-Wl,--whole-archive b -Wl,--no-whole-archive", "c",
       "-Da -Db -Dc /a.a -Wl,--whole-archive,/b.a,--no-whole-archive /c.a"},
      {"-Wl,--start-group b c -Wl,--end-group", "",
       "-Da -Db -Dc /a.a -Wl,--start-group /b.a /c.a -Wl,--end-group /b.a /c.a"},
  };
  for (const Row& row : table) {
    EXPECT_EQ(spelled(command_line_of_first(
                  {archive_linking("a", row.a_links), archive_linking("b", row.b_links), archive_linking("c", "")})),
              row.line);
  }
}

TEST(CommandLine, GivesObjectsOnlyToTheDirectUser) {
  Component objects{.name = "b", .objects = {"b.o"}};
  EXPECT_EQ(spelled(command_line_of_first({objects})), "/b.o");
  EXPECT_EQ(spelled(command_line_of_first({archive_linking("a", "b"), objects})), "-Da /a.a");
}

TEST(CommandLine, NamesWhatItCannotSay) {
  using enum CompileItem::Kind;
  const CommandLine line =
      command_line_of_first({{.name = "a",
                              .compile = {{.kind = define, .value = "BOTH", .languages = {Language::c, Language::cxx}},
                                          {.kind = define, .value = "ONE", .languages = {Language::cxx}},
                                          {.kind = define, .value = "OTHER", .languages = {Language::fortran}},
                                          {.kind = source, .value = "a.c"}}}});
  EXPECT_EQ(spelled(line), "-DBOTH");
  EXPECT_THAT(line.lost, testing::ElementsAre("ONE for CXX alone", "the source /a.c"));
}

TEST(PkgConfigFile, IsReadAsPkgConfigReadsIt) {
  const PkgConfigFile file(
      "prefix=/p # a comment\nCflags: -I${prefix}/a\\ b \\\n -DA=\\#\nCflags.private: -DB\n"
      "Requires: a >= 1, b\nRequires.private: c<2\n");
  EXPECT_THAT(file.words("Cflags"), testing::ElementsAre("-I/p/a b", "-DA=#", "-DB"));
  EXPECT_THAT(file.required_modules(), testing::ElementsAre("a", "b", "c"));
}

}  // namespace
}  // namespace stax
