#pragma once

#include <string>
#include <string_view>

#include "base/environment.h"
#include "cmake/targets.h"

// Which targets a package's own CMake files define is certain only when they have run. So CMake then lists them, and
// the helper decides how to offer them. CMake asks again only when that list changes.
namespace stax {

// In the loader's folder: all else that the decision takes.
inline constexpr std::string_view kOwnTargetsDescription = "package.cbor";
[[nodiscard]] std::string describe_for_own_targets(const CMakePackage& package);

// Reads `targets.txt` in the loader's binary folder, and writes `targets.cmake` there.
void offer_own_targets(const fs::path& loader, const fs::path& binary, const Environment& environment);

}  // namespace stax
