#pragma once

#include <stax/error.h>

#include <string>
#include <utility>

namespace stax {

// A fault in a package's own content, which no retry can repair.
[[nodiscard]] inline Error unusable_content(std::string cause) {
  return {ErrorKind::unusable, std::move(cause), "use another version of the package, or ask its publisher to fix it"};
}

}  // namespace stax
