#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "model/version.h"

namespace stax {

// A set of versions, in npm's syntax.
class Range {
 public:
  [[nodiscard]] static Range parse(std::string_view text);

  // A pre-release fits only where the range names a pre-release of the same version, or is "*".
  [[nodiscard]] bool fits(const Version& version) const;
  // Whether it names one version, as "=1.2.3" does.
  [[nodiscard]] bool is_exact() const;

  struct Bound {
    enum class Kind : std::uint8_t { at_least, above, at_most, below };

    Kind kind = Kind::at_least;
    Version version;
    bool names_prerelease = false;
  };

 private:
  std::vector<std::vector<Bound>> alternatives_;
};

}  // namespace stax
