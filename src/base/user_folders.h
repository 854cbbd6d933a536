#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/environment.h"

namespace stax {

enum class UserFolder : std::uint8_t { cache, settings, data };

// The variable that all of these come from if no other is set, for an error to name.
inline constexpr std::string_view kHomeVariable = kOnWindows ? "USERPROFILE" : "HOME";

// Where programs keep that kind of files, each in a folder of its own: by XDG's rules, or by those of Windows.
[[nodiscard]] std::optional<fs::path> user_folder(UserFolder kind, const Environment& environment);

}  // namespace stax
