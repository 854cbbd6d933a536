#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/inputs.h"

namespace stax {

// `*`, `?` and `[a-z]` match within one segment of a path, and a segment `**` matches any number of them.
[[nodiscard]] bool glob_matches(std::string_view pattern, std::string_view path);
[[nodiscard]] bool is_glob(std::string_view pattern) noexcept;

// The files and folders below `root` that match, relative to it and sorted. Wildcards skip hidden names, and `**`
// does not enter linked folders. A path that is `hidden` is neither matched nor entered.
[[nodiscard]] std::vector<std::string> expand_glob(const fs::path& root, std::string_view pattern, const Inputs& inputs,
                                                   const std::function<bool(const fs::path&)>& hidden = {});

}  // namespace stax
