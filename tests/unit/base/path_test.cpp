// On POSIX this checks the standard's path, which is what the one for Windows has to agree with.

#include <gtest/gtest.h>

#include <array>
#include <set>

#include "base/file.h"
#include "base/text.h"

namespace stax {
namespace {

TEST(Path, SplitsIntoItsParts) {
  for (const auto& [whole, parent, stem, extension] :
       std::to_array<std::array<const char*, 4>>({{"", "", "", ""},
                                                  {"/", "/", "", ""},
                                                  {"/a", "/", "a", ""},
                                                  {"a/b.tar.gz", "a", "b.tar", ".gz"},
                                                  {"a//b/", "a//b", "", ""},
                                                  {"a/.git", "a", ".git", ""},
                                                  {"a/..", "a", "..", ""},
                                                  {"x.", "", "x", "."}})) {
    const fs::path path = whole;
    EXPECT_EQ(path.parent_path().native(), parent) << whole;
    EXPECT_EQ(path.stem().native(), stem) << whole;
    EXPECT_EQ(path.extension().native(), extension) << whole;
  }
  const fs::path path = "/a//b/";
  EXPECT_EQ(std::vector<std::string>(path.begin(), path.end()), (std::vector<std::string>{"/", "a", "b", ""}));
}

TEST(Path, NormalisesByItsText) {
  for (const auto& [written, normal] : std::to_array<std::array<const char*, 2>>({{"", ""},
                                                                                  {"./", "."},
                                                                                  {"a/..", "."},
                                                                                  {"a/./b/../c", "a/c"},
                                                                                  {"a/b/..", "a/"},
                                                                                  {"a/.", "a/"},
                                                                                  {"../a/../../", "../.."},
                                                                                  {"/../a//b", "/a/b"}}))
    EXPECT_EQ(fs::path(written).lexically_normal().native(), normal) << written;
}

TEST(Path, FindsTheWayFromAnother) {
  for (const auto& [to, from, way] : std::to_array<std::array<const char*, 3>>({{"/a/d", "/a/b/c", "../../d"},
                                                                                {"/a/b", "/a/", "b"},
                                                                                {"a/b/", "a/b", "."},
                                                                                {"a", "a/./b", ".."},
                                                                                {"a", "/a", ""},
                                                                                {"a", "..", ""}}))
    EXPECT_EQ(fs::path(to).lexically_relative(from).native(), way) << to << " from " << from;
}

TEST(Path, JoinsAndSortsByNames) {
  EXPECT_EQ((fs::path("a") / "" / "b" / "").native(), "a/b/");
  EXPECT_EQ((fs::path("a") / "/b").native(), "/b");
  EXPECT_EQ(fs::path("a//b"), fs::path("a/b"));
  const std::set<fs::path> sorted{"a-b", "a/b", "/z", "a", "a/"};
  EXPECT_EQ(join(std::vector<std::string>(sorted.begin(), sorted.end()), " "), "a a/ a/b a-b /z");
}

}  // namespace
}  // namespace stax
