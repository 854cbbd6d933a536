#pragma once

#include <span>
#include <string_view>

#include "import/findings.h"

// What conanfile.txt and conanfile.py share.
namespace stax {

// The sections of the one, and the attributes and methods of the other.
inline constexpr std::string_view kConanRequirements = "requires tool_requires build_requires test_requires";

// From NAME/VERSION[@USER/CHANNEL][#REVISION], under one of those. Throws if it has another shape.
[[nodiscard]] WantedLibrary conan_requirement(std::string_view reference, std::string_view kind, const Location& where);

// Each is named like "zlib/*:shared". What does not carry over is listed.
void apply_conan_options(std::span<const Setting> options, std::span<WantedLibrary> libraries,
                         std::vector<Omission>& omissions);

}  // namespace stax
