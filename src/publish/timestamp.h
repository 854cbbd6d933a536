#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/environment.h"

namespace stax {

// A time that stax records in what it writes. It lies in the years 1970 to 9999.
struct Timestamp {
  std::int64_t seconds = 0;  // since 1970

  // From "now", from seconds since 1970, or from RFC 3339. Throws for anything else.
  [[nodiscard]] static Timestamp parse(std::string_view text);
  // Nothing if the variable is not set.
  [[nodiscard]] static std::optional<Timestamp> of_source_date_epoch(const Environment& environment);

  // In UTC.
  [[nodiscard]] std::string rfc3339() const;
};

}  // namespace stax
