#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string_view>

namespace stax {

enum class Severity : std::uint8_t { none, low, medium, high, critical };

[[nodiscard]] std::string_view name_of(Severity severity);
// In any case, and with "moderate" for medium.
[[nodiscard]] std::optional<Severity> severity_named(std::string_view word);

struct Rating {
  Severity severity = Severity::none;
  std::optional<int> tenths;  // of the CVSS base score, if it comes from one

  [[nodiscard]] static Rating of_score(int tenths);

  friend auto operator<=>(const Rating&, const Rating&) = default;
};

// Each gives nothing for a vector that is malformed, incomplete or of another version.
[[nodiscard]] std::optional<Rating> rate_cvss2(std::string_view vector);
[[nodiscard]] std::optional<Rating> rate_cvss3(std::string_view vector);
[[nodiscard]] std::optional<Rating> rate_cvss4(std::string_view vector);

}  // namespace stax
