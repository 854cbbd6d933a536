#include "compile/record.h"

#include <gmock/gmock.h>

#include "base/text.h"
#include "compile/build_log.h"
#include "compile/places.h"
#include "compile/requirements.h"
#include "launcher/compiler.h"

namespace stax {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Record, ReadsWhatItHasWritten) {
  Record record;
  record.add(Lookup::c_header, "a b.h", "12");
  record.add(Lookup::c_header, "a b.h", "12,34");
  record.add(Lookup::c_header, "a b.h", "");
  record.add(Lookup::program, "[files]", "");
  EXPECT_EQ(record.text(), "[programs]\n- [files]\n[C headers]\n12,34 a b.h\n");
  EXPECT_EQ(Record(record.text()).lookups(), record.lookups());
  for (const char* text : {"12 before-any-heading\n", "[other]\n12 a\n", "[files]\n12\n"})
    EXPECT_THROW(static_cast<void>(Record(text)), Error) << text;
}

TEST(Places, NameTheNearestFolder) {
  const Places places(
      Toolchain{.c = {.flags = {"-I/work/app/include/", "--sysroot=/opt/root"}}, .project_folder = "/work/app"});
  for (const auto& [path, portable] : {std::pair("/work/app/include/a.h", "<path 1>/a.h"),
                                       {"/work/app/a.h", "<project>/a.h"},
                                       {"/work/application/a.h", "/work/application/a.h"},
                                       {"/opt/root/usr/lib", "<sysroot 1>/usr/lib"}}) {
    EXPECT_EQ(places.portable(path), portable);
    EXPECT_EQ(places.local(portable), path);
  }
}

TEST(TestedHeaders, AreFoundBehindMacrosToo) {
  EXPECT_THAT(tested_headers_in("#if __has_include(<a.h>) || X_HAS_INCLUDE( \"b/c.h\" )\n#ifdef __has_include\n(<d>)"),
              ElementsAre("a.h", "b/c.h"));
}

TEST(CommandOutput, KeepsTheFirstErrorOfALongOutput) {
  CommandOutput output;
  const std::string noise = std::string(65535, '.') + '\n';
  for (int i = 0; i < 200; ++i) output.add(i == 100 ? "a.c:1: error: the cause\n" : noise);
  output.add("the end\n");
  EXPECT_LT(output.text().size(), std::size_t{3} << 20U);
  EXPECT_THAT(first_error(output.text()), HasSubstr("the cause"));
  EXPECT_TRUE(output.text().ends_with("the end\n"));
}

TEST(CausesOfAFailure, AreOnlyWhatTheMachineCouldMend) {
  using enum BuildLookup::Kind;
  const std::vector<Miss> misses{{.lookup = {package, "ZLIB"}, .time = 1, .files = {"libz.so"}},
                                 {.lookup = {library, "ssl"}, .time = 2, .files = {"libssl.so"}},
                                 {.lookup = {header, "png.h"}, .time = 3, .files = {"png.h"}},
                                 {.lookup = {header, "absent.h"}, .time = 4}};
  struct Case {
    Failure failure;
    int guesses = 0;
    std::string causes;
  };
  for (Case row : std::vector<Case>{
           {{.error = "Unknown command", .is_of_configure = true}, 0, ""},
           {{.error = "zlib is required", .is_of_configure = true}, 0, "ZLIB"},
           {{.error = "cannot link with -lssl", .is_of_configure = true}, 0, "ssl"},
           {{.error = "lossless images are off", .is_of_configure = true}, 0, ""},
           {{.error = "cannot go on", .is_of_configure = true, .is_on_purpose = true}, 0, "png.h"},
           {{.error = "cannot go on", .is_of_configure = true, .is_on_purpose = true}, 1, "ZLIB ssl png.h"},
           {{.error = "cannot go on", .is_of_configure = true, .is_on_purpose = true}, 2, ""},
           {{.error = "png.h: No such file"}, 0, "png.h"},
           {{.error = "png.h: No such file", .first_miss = 3}, 0, ""},
           {{.error = "expected ';'"}, 0, ""},
           {{.error = "cannot find it", .met_hidden_library = true}, 0, "ssl"}}) {
    Strings names;
    for (const Miss& miss : causes_of(row.failure, misses, row.guesses)) names.push_back(miss.lookup.name);
    EXPECT_EQ(join(names, " "), row.causes) << row.failure.error;
  }
}

}  // namespace
}  // namespace stax
