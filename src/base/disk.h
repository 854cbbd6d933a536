#pragma once

#include <string_view>

#include "base/os.h"

// For the sources that do not include base/os.h yet.
namespace stax {

inline constexpr std::string_view kBootIdFile = "/proc/sys/kernel/random/boot_id";

}  // namespace stax
