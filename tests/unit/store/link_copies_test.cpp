#include "store/link_copies.h"

#include <fmt/core.h>

#include "expect_error.h"
#include "store/lost_modes.h"
#include "store/member_path.h"

namespace stax {
namespace {

using Copies = std::vector<LinkCopy>;

TEST(LinkCopies, FollowLinksThroughOtherLinks) {
  const TreeListing tree{{"a", {.target = "d/../l/f"}},
                         {"d", {.is_folder = true}},
                         {"d/f", {}},
                         {"d/g", {.target = "f"}},
                         {"l", {.target = "./d/"}}};
  EXPECT_EQ(copies_for_links(tree), (Copies{{"a", "d/f"}, {"d/g", "d/f"}, {"l", ""}, {"l/f", "d/f"}, {"l/g", "d/f"}}));
}

TEST(LinkCopies, LeaveOutWhatLeadsNowhereOrOutside) {
  for (const char* target : {"absent", "l", "/f", "../f", "f/x", "C:/f", "..\\f"})
    EXPECT_EQ(copies_for_links({{"f", {}}, {"l", {.target = target}}}), Copies{}) << target;
}

TEST(LinkCopies, CopyAFolderAboveOnlyOnce) {
  EXPECT_EQ(copies_for_links({{"a.h", {}}, {"self", {.target = "."}}}), (Copies{{"self", ""}, {"self/a.h", "a.h"}}));
}

TEST(LinkCopies, AreHeldToTheLimitOfAPackage) {
  TreeListing tree{{"30", {.is_folder = true}}};
  for (int level = 0; level < 30; ++level) {
    tree[std::to_string(level)] = {.is_folder = true};
    for (const char* name : {"a", "b"})
      tree[fmt::format("{}/{}", level, name)].target = fmt::format("../{}", level + 1);
  }
  expect_error([&] { return copies_for_links(tree); }, ErrorKind::invalid_input, "limit");
}

TEST(LostModes, AreReadAsTheyWereWritten) {
  const LostModes modes = LostModes::parse(LostModes{{"a b", "c"}, {{"l", "../x\n"}}}.str());
  EXPECT_THAT(modes.programs, testing::ElementsAre("a b", "c"));
  EXPECT_THAT(modes.links, testing::ElementsAre(testing::Pair("l", "../x\n")));
}

TEST(NamesForWindows, AreRefusedIfWindowsWouldMisreadThem) {
  for (const char* name :
       {"..\\x", "c:x", "a:stream", "a?", "dot.", "space ", "CON", "nul.txt", "aux .h", "com1", "LPT².x"})
    expect_error([&] { refuse_name_unfit_for_windows(name); }, ErrorKind::unusable, name);
  for (const char* name : {"console", "com10", "com", "a.nul", ".git", "a b", "données", "x~1"})
    EXPECT_NO_THROW(refuse_name_unfit_for_windows(name)) << name;
}

}  // namespace
}  // namespace stax
