#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace stax {

// A semantic version. Build metadata is dropped, as it takes no part in comparing.
struct Version {
  std::array<std::uint64_t, 3> numbers{};
  std::uint64_t tweak = 0;  // a fourth number
  std::string letter;       // as in 1.1.1w, which follows 1.1.1
  std::vector<std::string> prerelease;

  // As tags spell them: with an optional "v", with "_" for "+", and "25.1" for 25.1.0.
  [[nodiscard]] static std::optional<Version> parse(std::string_view text);
  // That, or after a prefix such as "release" or the name of its `project`, and with "_" or "-" for the dots.
  [[nodiscard]] static std::optional<Version> of_tag(std::string_view tag, std::string_view project);
  // After any prefix at all, which it gives too. Such a version has at least two numbers.
  [[nodiscard]] static std::optional<std::pair<std::string, Version>> after_prefix(std::string_view tag);

  friend std::strong_ordering operator<=>(const Version& left, const Version& right);
  friend bool operator==(const Version&, const Version&) = default;
};

}  // namespace stax
