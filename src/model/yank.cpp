#include "model/yank.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "base/text.h"

namespace stax {
namespace {

// How often each tag has been turned around: odd means yanked.
std::map<std::string, unsigned long> turns_among(std::span<const std::string> tags) {
  std::map<std::string, unsigned long> turns;
  for (const std::string& marker : tags) {
    const auto [word, rest] = split_once(marker, '-');
    if (word != "yanked" && word != "unyanked") continue;
    const auto [digits, tag] = split_once(rest, '-');
    std::uint16_t round = 0;
    if (std::from_chars(digits.begin(), digits.end(), round).ptr != digits.end() || round == 0) continue;
    unsigned long& known = turns[std::string(tag)];
    known = std::max(known, (2UL * round) - (word == "yanked" ? 1 : 0));
  }
  return turns;
}

}  // namespace

std::set<std::string> yanked_among(std::span<const std::string> tags) {
  std::set<std::string> yanked;
  for (const auto& [tag, turns] : turns_among(tags)) {
    if (turns % 2 == 1) yanked.insert(tag);
  }
  return yanked;
}

Tag next_yank_marker(std::span<const std::string> tags, const Tag& tag) {
  const unsigned long turns = turns_among(tags)[tag.str()];
  return Tag::parse(fmt::format("{}-{}-{}", turns % 2 == 0 ? "yanked" : "unyanked", (turns / 2) + 1, tag.str()));
}

}  // namespace stax
