#include "compile/reported_target.h"

#include <gmock/gmock.h>

#include "base/text.h"

namespace stax {
namespace {

// One line of a report in which the item was written as `written`.
std::string report_line(const std::string& value, const std::string& written) {
  return "P=" + value + '\2' + replace_all(written, "$<", "\1") + '\n';
}

TEST(ReportedTarget, TellsWhatHoldsForWhichUser) {
  using enum Language;
  struct Row {
    std::string written;
    std::string for_c;
    std::string for_cxx;
    std::vector<ReportedValue> values;
  };
  const std::string by_type = "T=$<TARGET_PROPERTY:TYPE>";
  const std::string for_cuda = "$<$<COMPILE_LANG_AND_ID:CUDA,NVIDIA>:A>";
  const std::vector<Row> table{
      {"A", "A", "A", {{.items = {"A"}}}},
      {"$<$<COMPILE_LANGUAGE:C>:A;B>", "A;B", "", {{.items = {"A", "B"}, .languages = {c}}}},
      {"$<$<COMPILE_LANGUAGE:C,CXX>:A>", "A", "A", {{.items = {"A"}, .languages = {c, cxx}}}},
      {"$<TARGET_PROPERTY:other,P>",
       "A",
       "B",
       {{.items = {"A"}, .languages = {c}}, {.items = {"B"}, .languages = {cxx}}}},
      {by_type, "T=EXECUTABLE", "T=EXECUTABLE", {{.items = {"T=EXECUTABLE"}, .expression = by_type}}},
      {for_cuda, "", "", {{.languages = {c, cxx}, .expression = for_cuda}}},
      {R"(A=x\;y)", R"(A=x\;y)", R"(A=x\;y)", {{.items = {"A=x;y"}}}},
  };
  for (const Row& row : table) {
    const ReportedTarget target(
        {{"C", report_line(row.for_c, row.written)}, {"CXX", report_line(row.for_cxx, row.written)}});
    EXPECT_EQ(target.values("P"), row.values) << row.written;
  }
}

TEST(ReportedTarget, FollowsTheMarksOfALinkLine) {
  using enum LinkItem::Kind;
  const std::map<std::string, std::string> texts{
      {"C", "P=-Wl,-z,now;@LINK_ONLY;;@LINK_GROUP;RESCAN,a,;@LINK_LIBRARY;WHOLE_ARCHIVE,b;@END;;@END;;@END;c"}};
  const Visibility link_only{.consumers = false};
  EXPECT_EQ(ReportedTarget(texts).link_line("P"),
            (std::vector<LinkItem>{{.kind = library, .value = "-Wl,-z,now"},
                                   {.kind = group_begin, .visibility = link_only, .feature = "RESCAN"},
                                   {.kind = library, .value = "a", .visibility = link_only},
                                   {.kind = library, .value = "b", .visibility = link_only, .feature = "WHOLE_ARCHIVE"},
                                   {.kind = group_end, .visibility = link_only, .feature = "RESCAN"},
                                   {.kind = library, .value = "c"}}));
}

TEST(ReportedTarget, AnExpressionIsPortableUnlessItAsksAboutATargetOfThePackage) {
  EXPECT_TRUE(is_portable_expression("$<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:main>"));
  EXPECT_FALSE(is_portable_expression("$<$<TARGET_POLICY:CMP0003>:$<TARGET_PROPERTY:own,NAME>>"));
  EXPECT_FALSE(is_portable_expression("$<$<BOOL:$<TARGET_PROPERTY:X>>:$<TARGET_FILE:own>>"));
  EXPECT_THAT(names_in_expression("$<IF:1,A::b,c>"), testing::ElementsAre("IF", "1", "A::b", "c"));
}

}  // namespace
}  // namespace stax
