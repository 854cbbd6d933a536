#pragma once

#include <string>
#include <string_view>

#include "base/inputs.h"
#include "model/description.h"

namespace stax {

// Whether it only changes what the compiler says.
[[nodiscard]] bool is_diagnostic_flag(std::string_view flag);

// A consumer's flags without those for diagnostics and for its own paths. One that takes a path becomes one word.
[[nodiscard]] Strings flags_for_packages(const Strings& flags);

// The file or folder that such a flag has the compiler read. Empty for any other.
[[nodiscard]] fs::path path_in_flag(std::string_view flag);

// The same wherever the project lies: in place of a path stands a hash of what is there.
[[nodiscard]] std::string flags_without_paths(const Strings& flags, const Inputs& inputs);

// Of an item of COMPILE_OPTIONS or LINK_OPTIONS, which may start with SHELL: or LINKER:.
[[nodiscard]] Strings words_of_cmake_option(std::string_view option);

}  // namespace stax
