#pragma once

#include <string>
#include <string_view>

#include "base/inputs.h"
#include "toolchain/driver.h"

namespace stax {

// A consumer's flags without those for diagnostics and for its own outputs. A flag that takes a path becomes one word.
[[nodiscard]] Strings flags_for_packages(const Driver& driver, const Strings& flags);

// The same wherever the project lies: in place of a path stands a hash of what is there.
[[nodiscard]] std::string flags_without_paths(const Driver& driver, const Strings& flags, const Inputs& inputs);

// The words of an item of COMPILE_OPTIONS or LINK_OPTIONS, which may start with SHELL: or LINKER:.
[[nodiscard]] Strings words_of_cmake_option(const Driver& driver, std::string_view option);
// CMake lets an item of COMPILE_DEFINITIONS start with -D, for every compiler.
[[nodiscard]] std::string_view without_define_flag(std::string_view definition);

}  // namespace stax
