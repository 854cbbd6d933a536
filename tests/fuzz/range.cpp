// Input: a range, and then versions, each on a line.
#include "model/range.h"

#include "fuzz.h"

namespace stax {
namespace {

void check_version(const Range& range, const std::string& range_text, const Version& version, const std::string& text) {
  const bool fits = range.fits(version);
  require(Range::parse(' ' + replace_all(range_text, " ", "  ") + ' ').fits(version) == fits, "spaces change nothing");
  require(Range::parse(range_text + " || <0.0.0-0").fits(version) == fits, "an empty alternative adds nothing");
  require(!fits || Range::parse("9.9.9 || " + range_text).fits(version), "an alternative takes nothing away");

  const auto at_least = unless_refused([&] { return Range::parse(">=" + text); });
  if (!at_least) return;  // a number so large that it has no successor
  for (const char* sign : {"=", "^", "~", ">=", "<="}) {
    require(Range::parse(sign + text).fits(version), "a version fits the ranges that start or end at it");
  }
  for (const char* sign : {"<", ">"}) require(!Range::parse(sign + text).fits(version), "and no strict one");
}

}  // namespace

void fuzz(std::string_view input) {
  const auto [first_line, rest] = split_once(input, '\n');
  const std::string range_text(first_line);
  const auto range = unless_refused([&] { return Range::parse(range_text); });
  if (!range) return;

  std::optional<Version> fitting;
  for (const std::string_view line : split(rest, '\n')) {
    const auto version = Version::parse(line);
    if (!version) continue;
    check_version(*range, range_text, *version, std::string(line));
    if (!range->is_exact() || !range->fits(*version)) continue;
    require(!fitting || *fitting == *version, "one version at most fits an exact range");
    fitting = version;
  }
}

}  // namespace stax
