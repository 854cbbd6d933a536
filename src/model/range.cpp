#include "model/range.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

using Bound = Range::Bound;
using Kind = Bound::Kind;
using Bounds = std::vector<Bound>;

constexpr std::string_view kOperatorCharacters = "^~<>=";

// A version whose last numbers may be left out or be wildcards.
struct Partial {
  Version floor;
  std::size_t given = 0;

  [[nodiscard]] bool is_whole() const { return given == floor.numbers.size(); }
  [[nodiscard]] Bound bound(Kind kind) const { return {kind, floor, !floor.prerelease.empty()}; }

  // The first version that differs in the first `kept` numbers. "-0" sorts before all its pre-releases.
  [[nodiscard]] Bound next(Kind kind, std::size_t kept) const {
    Version version{.prerelease = {"0"}};
    std::copy_n(floor.numbers.begin(), kept, version.numbers.begin());
    ++version.numbers.at(kept - 1);
    return {kind, version};
  }
};

class Parser {
 public:
  explicit Parser(std::string_view whole) : whole_(whole) {}

  [[nodiscard]] Bounds alternative(std::string_view text) const {
    std::vector<std::string_view> words = split(text, ' ');
    std::erase(words, "");
    if (words.empty()) throw malformed("one side of '||' is empty");
    Bounds bounds;
    if (words.size() == 3 && words[1] == "-") {
      add(">=", partial(words[0]), bounds);
      add("<=", partial(words[2]), bounds);
      return bounds;
    }
    for (std::size_t i = 0; i < words.size(); ++i) {
      const std::string_view sign = words[i].substr(0, words[i].find_first_not_of(kOperatorCharacters));
      std::string_view version = words[i].substr(sign.size());
      if (version.empty() && i + 1 < words.size()) version = words[++i];
      add(sign, partial(version), bounds);
    }
    return bounds;
  }

 private:
  [[nodiscard]] Error malformed(std::string_view reason) const {
    return {ErrorKind::invalid_input, fmt::format("'{}' is neither a tag nor a range: {}", whole_, reason),
            "write a range like ^1.2, ~1.2.3, 1.x, '>=1.2 <2', '1.2 - 1.4' or '^1 || ^2'"};
  }

  [[nodiscard]] Partial partial(std::string_view text) const {
    const std::string_view core = text.substr(0, text.find_first_of("-+_"));
    auto parts = split(core.starts_with('v') ? core.substr(1) : core, '.');
    const auto is_wildcard = [](std::string_view part) { return part == "*" || part == "x" || part == "X"; };
    const bool too_long = parts.size() > (is_wildcard(parts.back()) ? 3 : 4);
    std::size_t dropped = 0;
    for (; !parts.empty() && is_wildcard(parts.back()); parts.pop_back()) dropped += 2;
    if (parts.empty() && !too_long && core == text) return {};

    const auto version =
        Version::parse(dropped == 0 ? text : core.substr(0, core.size() - std::min(dropped, core.size())));
    if (!version || too_long || (dropped > 0 && core != text) || std::ranges::count(version->numbers, UINT64_MAX) > 0) {
      throw malformed(text.empty() ? "a version is missing" : fmt::format("'{}' is not a version", text));
    }
    return {.floor = *version, .given = version->prerelease.empty() ? std::min<std::size_t>(parts.size(), 3) : 3};
  }

  void add(std::string_view sign, const Partial& version, Bounds& bounds) const {
    const bool is_known = sign.size() <= 1 || sign == ">=" || sign == "<=" || sign == "~>";
    if (!is_known) throw malformed(fmt::format("'{}' is not an operator", sign));
    if (version.given == 0) {
      if (sign == "<" || sign == ">") bounds.push_back({Kind::below, {.prerelease = {"0"}}});  // nothing
    } else if (sign == ">") {
      bounds.push_back(version.is_whole() ? version.bound(Kind::above) : version.next(Kind::at_least, version.given));
    } else if (sign == "<") {
      bounds.push_back(version.is_whole()
                           ? version.bound(Kind::below)
                           : Bound{Kind::below, {.numbers = version.floor.numbers, .prerelease = {"0"}}});
    } else {
      if (sign != "<=") bounds.push_back(version.bound(Kind::at_least));
      if (sign != ">=") bounds.push_back(ceiling(sign, version));
    }
  }

  static Bound ceiling(std::string_view sign, const Partial& version) {
    if (sign.starts_with('~')) return version.next(Kind::below, std::min<std::size_t>(version.given, 2));
    if (sign != "^")
      return version.is_whole() ? version.bound(Kind::at_most) : version.next(Kind::below, version.given);
    std::size_t kept = 1;
    while (kept < version.given && version.floor.numbers.at(kept - 1) == 0) ++kept;
    return version.next(Kind::below, kept);
  }

  std::string_view whole_;
};

bool holds(const Bound& bound, const Version& version) {
  const auto order = version <=> bound.version;
  if (order == std::strong_ordering::equal) return bound.kind == Kind::at_least || bound.kind == Kind::at_most;
  return (order == std::strong_ordering::greater) == (bound.kind == Kind::at_least || bound.kind == Kind::above);
}

}  // namespace

Range Range::parse(std::string_view text) {
  const Parser parser(text);
  Range range;
  for (std::size_t bars = text.find("||"); bars != std::string_view::npos; bars = text.find("||")) {
    range.alternatives_.push_back(parser.alternative(text.substr(0, bars)));
    text.remove_prefix(bars + 2);
  }
  range.alternatives_.push_back(parser.alternative(text));
  return range;
}

bool Range::fits(const Version& version) const {
  const auto invites = [&](const Bound& bound) {
    return bound.names_prerelease && bound.version.numbers == version.numbers;
  };
  return std::ranges::any_of(alternatives_, [&](const Bounds& bounds) {
    return std::ranges::all_of(bounds, [&](const Bound& bound) { return holds(bound, version); }) &&
           (version.prerelease.empty() || bounds.empty() || std::ranges::any_of(bounds, invites));
  });
}

bool Range::is_exact() const {
  const Bounds& bounds = alternatives_.front();
  return alternatives_.size() == 1 && bounds.size() == 2 && bounds.front().version == bounds.back().version;
}

}  // namespace stax
