#pragma once

#include <string_view>

#include "base/text.h"

namespace stax {

// A reference or a host without the prefix that it was pasted with.
[[nodiscard]] inline std::string_view without_scheme(std::string_view text) {
  for (const std::string_view scheme : {"oci://", "https://", "http://", "docker://"}) {
    if (to_lower(text.substr(0, scheme.size())) == scheme) return text.substr(scheme.size());
  }
  return text;
}

}  // namespace stax
