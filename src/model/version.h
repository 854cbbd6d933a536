#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stax {

// A semantic version. Build metadata is dropped, as it takes no part in comparing.
struct Version {
  std::array<std::uint64_t, 3> numbers{};
  std::vector<std::string> prerelease;

  // As tags spell them: with an optional "v", with "_" for "+", and "25.1" for 25.1.0.
  [[nodiscard]] static std::optional<Version> parse(std::string_view text);

  friend std::strong_ordering operator<=>(const Version& left, const Version& right);
  friend bool operator==(const Version&, const Version&) = default;
};

}  // namespace stax
