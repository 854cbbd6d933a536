#pragma once

#include "format/document.h"
#include "model/description.h"

namespace stax {

// Takes the keys that describe a package from a manifest, an entry or a published config.
[[nodiscard]] Description read_description(Fields& fields);

// The name of a package, target or tool.
[[nodiscard]] std::string checked_name(const std::string& name, const Location& where);
[[nodiscard]] Strings read_names(const Value& list);
// A path that stays inside its package, with forward slashes and in its shortest form.
[[nodiscard]] std::string read_inner_path(const Value& value);

}  // namespace stax
