#include <gmock/gmock.h>

#include "base/text.h"
#include "toolchain/binary_format.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

TEST(GnuDriver, TypesEachWordOfALinkLine) {
  using enum LinkItem::Kind;
  const std::vector<std::pair<std::string, std::vector<LinkItem::Kind>>> table{
      {"-L /a -l z -l:libz.a /b/libc.a", {folder, library, library, file}},
      {"-framework Cocoa -lm", {framework, library}},
      {"-u anchor -pthread -Wl,-z,now", {option, option, flag}},
      {"-Wl,-rpath,/a -Wl,-rpath=/b -Wl,-rpath,/c,-z,now", {run_path, run_path, flag}},
      {"-Wl,--whole-archive -la -Xlinker --no-whole-archive", {whole_begin, library, whole_end}},
      {"-Wl,--whole-archive,/a.a,--no-whole-archive", {whole_begin, file, whole_end}},
      {"-Wl,--push-state,--whole-archive -la -Wl,--pop-state", {flag, whole_begin, library, whole_end, flag}},
      {"'-Wl,-(' -la -Wl,--end-group", {group_begin, library, group_end}},
  };
  for (const auto& [line, kinds] : table) {
    std::vector<LinkItem::Kind> found;
    for (const LinkItem& item : gnu_driver().parse_link_flags(shell_words(line))) found.push_back(item.kind);
    EXPECT_EQ(found, kinds) << line;
  }
}

TEST(GnuDriver, SpellsALinkLineSoThatNoToolCanTakeItApart) {
  const std::vector<std::pair<std::string, std::string>> table{
      {"-framework Cocoa -L/a -lz /b/c.o", "-framework Cocoa -L/a -lz /b/c.o"},
      {"-Wl,--whole-archive -la /b.a -Wl,--no-whole-archive -lc",
       "-Wl,--whole-archive,-la,--no-whole-archive -Wl,--whole-archive,/b.a,--no-whole-archive -lc"},
      {"-Wl,--whole-archive /a,b.a -Wl,--no-whole-archive", "-Wl,--whole-archive /a,b.a -Wl,--no-whole-archive"},
      {"-u anchor -Xlinker --gc-sections -Xlinker a,b", "-Wl,-u,anchor -Wl,--gc-sections -Xlinker a,b"},
  };
  for (const auto& [line, spelled] : table) {
    Strings words;
    for (const LinkItem& item : with_whole_archive_features(gnu_driver().parse_link_flags(shell_words(line))))
      append(words, gnu_driver().spell(item));
    EXPECT_EQ(join(words, " "), spelled);
  }
}

TEST(GnuDriver, KeepsAnOptionWithItsArgument) {
  using enum CompileItem::Kind;
  EXPECT_EQ(gnu_driver().parse_compile_flags(shell_words("-D A=1 -isystem /a -Xclang -Wfoo -include b.h -UB")),
            (std::vector<CompileItem>{{.kind = define, .value = "A=1"},
                                      {.kind = include_folder, .value = "/a"},
                                      {.kind = option, .value = "-Xclang", .arguments = {"-Wfoo"}},
                                      {.kind = option, .value = "-includeb.h"},
                                      {.kind = option, .value = "-UB"}}));
}

TEST(GnuDriver, KnowsWhatAFlagIsFor) {
  using enum FlagRole;
  const std::map<std::string, FlagRole> table{
      {"-Wall", diagnostic},           {"-Wno-narrowing", warning_off},  {"-Werror=vla", warnings_as_errors},
      {"-Wl,-z,now", other},           {"-fshort-enums", other},         {"-fopenmp", runtime_library},
      {"-fopenmp-simd", other},        {"-march=native", native_tuning}, {"-gsplit-dwarf", own_outputs},
      {"--sysroot=/a", toolchain_path}};
  for (const auto& [flag, role] : table) EXPECT_EQ(gnu_driver().role_of(flag), role) << flag;
}

TEST(GnuDriver, ReadsTheMissingSymbolsOfEachLinker) {
  EXPECT_THAT(gnu_driver().undefined_symbols("a.c:(.text+0x5): undefined reference to `by_ld'\n"
                                             "ld: a.o: undefined reference to symbol 'cos@@GLIBC_2.2.5'\n"
                                             "a.o:a.c:function f: error: undefined reference to 'by_gold'\n"
                                             "ld.lld: error: undefined symbol: ns::by_lld(int)\n"
                                             "  \"_by_apple\", referenced from:\n"
                                             "collect2: error: ld returned 1 exit status\n"),
              testing::ElementsAre("by_apple", "by_gold", "by_ld", "cos@@GLIBC_2.2.5", "ns::by_lld(int)"));
}

TEST(BinaryFormats, KnowALibraryByItsFileName) {
  using enum BinaryKind;
  const std::vector<std::tuple<std::string, BinaryKind, std::string, bool>> table{
      {"lib/libz.a", archive, "z", true},
      {"libpng16.so", shared_library, "png16", true},
      {"libz.so.1.2", shared_library, "z", false},
      {"libglib-2.0.dylib", shared_library, "glib-2.0", true},
      {"plugin.so", shared_library, "", false},
      {"libz.so.txt", none, "", false},
      {"liba.c.o", object, "", false}};
  for (const auto& [file, kind, name, is_found] : table)
    EXPECT_EQ(std::tuple(binary_kind_of(file), name_of_library(file), is_found_by_name(file)),
              std::tuple(kind, name, is_found))
        << file;
}

}  // namespace
}  // namespace stax
