#pragma once

#include <string>

#include "cmake/offer.h"

namespace stax {

// A .pc file for a package that is not installed. `library` is one of the offer's stubs, or empty.
[[nodiscard]] std::string pkg_config_for(const PackageOffer& offer, const std::string& module,
                                         const std::string& library);

// The text of an installed .pc file, with the prefix that it was installed under replaced by where it lies now.
[[nodiscard]] std::string relocated_pkg_config(const fs::path& file, std::string_view text);

}  // namespace stax
