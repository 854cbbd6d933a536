#include "model/range.h"

#include <gmock/gmock.h>

#include "base/text.h"
#include "expect_error.h"
#include "model/yank.h"

namespace stax {
namespace {

struct Case {
  std::string_view range;
  std::string_view fitting;
  std::string_view others;
};

TEST(Range, FollowsNpm) {
  const std::vector<Case> cases{
      {"^1.2.3", "1.2.3 1.9.0 v1.3 1.3.0_build.5", "1.2.2 2.0.0 2.0.0-rc.1 1.5.0-rc.1"},
      {"^0.2.3", "0.2.3 0.2.9", "0.3.0"},
      {"^0.0.3", "0.0.3", "0.0.4"},
      {"^0.0", "0.0.9", "0.1.0"},
      {"^0", "0.9.0", "1.0.0"},
      {"~1.2.3", "1.2.9", "1.3.0 1.2.2"},
      {"~1", "1.9.0", "2.0.0"},
      {"1.x", "1.0.0 1.9.9", "0.9.0 2.0.0"},
      {"1.2.*", "1.2.7", "1.3.0"},
      {"*", "0.0.0 9.0.0 1.0.0-rc.1", ""},
      {">1.2", "1.3.0", "1.2.9"},
      {"<=1.2", "1.2.9", "1.3.0"},
      {"<1.2", "1.1.9", "1.2.0 1.2.0-rc.1"},
      {">= 1.2.0  <2", "1.2.0", "2.0.0"},
      {"=1.2.3", "1.2.3", "1.2.4"},
      {"1.2 - 2.3", "1.2.0 2.3.9", "1.1.9 2.4.0"},
      {"^1 || ^3", "1.0.0 3.1.0", "2.0.0"},
      {">=1.2.3-rc.2", "1.2.3-rc.2 1.2.3-rc.10 1.2.3-rc.x 1.2.3 2.0.0", "1.2.3-rc.1 1.2.3-rc 1.2.4-rc.3"},
  };
  for (const auto& [text, fitting, others] : cases) {
    const Range range = Range::parse(text);
    for (const std::string_view version : split(fitting, ' '))
      EXPECT_TRUE(range.fits(*Version::parse(version))) << text << ' ' << version;
    for (const std::string_view version : split(others, ' ')) {
      EXPECT_FALSE(!version.empty() && range.fits(*Version::parse(version))) << text << ' ' << version;
    }
  }
}

TEST(Range, RefusesWhatIsMalformed) {
  for (const std::string_view text : {"", "^", "^a", ">>1", "=>1", "1 ||", ">=1, <2", "1.2.3.4.5", "1.*.3", "1 - ",
                                      "^18446744073709551615", "^1.x-rc"}) {
    expect_error([&] { return Range::parse(text); }, ErrorKind::invalid_input, "write a range like");
  }
}

TEST(Yank, EachMarkerTurnsTheStateAround) {
  std::vector<std::string> tags{"1.0.0", "1.1.0"};
  for (int turn = 1; turn <= 21; ++turn) {
    tags.push_back(next_yank_marker(tags, Tag::parse("1.1.0")).str());
    EXPECT_FALSE(Version::parse(tags.back()));
    EXPECT_EQ(yanked_among(tags), turn % 2 == 1 ? std::set<std::string>{"1.1.0"} : std::set<std::string>{});
  }
}

}  // namespace
}  // namespace stax
