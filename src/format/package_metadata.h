#pragma once

#include <string>
#include <string_view>

#include "base/json.h"
#include "model/manifest.h"

// A manifest travels as two blobs: the config, and the dependency list.
namespace stax {

[[nodiscard]] Json config_to_json(const Manifest& manifest);
[[nodiscard]] Json dependencies_to_json(const std::vector<Entry>& entries);
// What read_overlay reads back.
[[nodiscard]] Json overlay_to_json(const Overlay& overlay);

// `package` names it in error messages.
[[nodiscard]] Manifest parse_config(std::string_view text, const std::string& package);
[[nodiscard]] std::vector<Entry> parse_dependencies(std::string_view text, const std::string& package);

}  // namespace stax
