#pragma once

#include "toolchain/driver.h"

// The part of gnu_driver() that runs the compiler.
namespace stax {

[[nodiscard]] ProbeAnswer probe_gnu_compiler(Strings command, Language language, const Environment& environment);
[[nodiscard]] std::vector<fs::path> gnu_library_folders(Strings command, const Environment& environment);

// The files that the rules of a compiler's -MD list, with their targets.
[[nodiscard]] Strings files_in_make_rules(std::string_view rules);

}  // namespace stax
