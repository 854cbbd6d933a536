#pragma once

#include <compare>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace stax {

// "os[/architecture[/variant]]" in OCI's names. A part that is left out matches any.
struct Platform {
  std::string os;
  std::string architecture;
  std::string variant;  // empty for the architecture's default: amd64/v1, arm64/v8

  // Also takes the names that compilers and CMake use, such as Linux/x86_64 or macos/aarch64.
  [[nodiscard]] static Platform parse(std::string_view text);
  [[nodiscard]] static Platform host();

  [[nodiscard]] bool is_apple() const { return os == "darwin" || os == "ios"; }
  [[nodiscard]] std::string str() const;
  // The platforms that both match, if there are any.
  [[nodiscard]] std::optional<Platform> intersect(const Platform& other) const;

  friend auto operator<=>(const Platform&, const Platform&) = default;
};

// Which of the builds on offer runs on `wanted`: its own variant, else the nearest lower one, else a build for any
// architecture. Never another architecture, whose libraries would not link. Of equals, the first.
[[nodiscard]] std::optional<std::size_t> best_match(std::span<const Platform> offered, const Platform& wanted);

}  // namespace stax
