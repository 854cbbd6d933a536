#pragma once

#include <string>
#include <string_view>

#include "base/inputs.h"
#include "compile/places.h"

namespace stax {

// A consumer's flags without those for diagnostics and for its own outputs. A flag that takes a path becomes one word.
// Response files are read through `inputs`.
[[nodiscard]] Strings flags_for_packages(const Driver& driver, const Strings& flags, const Inputs& inputs);

// The same wherever the project lies: a placeholder stands for each path. What is there is for the record.
[[nodiscard]] std::string flags_without_paths(const Driver& driver, const Strings& flags, const Places& places);

// The words of an item of COMPILE_OPTIONS or LINK_OPTIONS, which may start with SHELL: or LINKER:.
[[nodiscard]] Strings words_of_cmake_option(const Driver& driver, std::string_view option);
// CMake lets an item of COMPILE_DEFINITIONS start with -D, for every compiler.
[[nodiscard]] std::string_view without_define_flag(std::string_view definition);

}  // namespace stax
