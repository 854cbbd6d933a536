#pragma once

#include "toolchain/driver.h"

// The part of gnu_driver() that reads a whole command line, and has it tell what it reads. Driver explains each.
namespace stax::gnu {

[[nodiscard]] Strings expanded(const Strings& words, const Inputs& inputs);
[[nodiscard]] CompilerCall call_of(const Strings& words, Language language);
[[nodiscard]] Strings adjusted(const Strings& words, const Strings& unwanted_folders);
[[nodiscard]] Strings only_list_headers(const Strings& words);
[[nodiscard]] Strings headers_in(std::string_view make_rules);
[[nodiscard]] std::string input_in(std::string_view line);

}  // namespace stax::gnu
