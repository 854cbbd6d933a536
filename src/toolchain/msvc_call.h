#pragma once

#include "toolchain/driver.h"

// The part of the MSVC drivers that reads a whole command line, and what the compiler prints. Driver explains each.
namespace stax::msvc {

// An option may start with '/' or with '-'. This gives it with the latter, and nothing for a word that is no option.
[[nodiscard]] std::string as_option(std::string_view word);

[[nodiscard]] Strings expanded(const Strings& words, const Inputs& inputs);
[[nodiscard]] CompilerCall call_of(const Driver& driver, const Strings& words);
[[nodiscard]] CompilerCall linker_call_of(const Driver& driver, const Strings& words);

// What /showIncludes prints before each path, in the compiler's language. `output` tells of a file named `header`.
[[nodiscard]] std::string include_note_in(std::string_view output, std::string_view header);
[[nodiscard]] std::optional<PrintedHeader> header_in(std::string_view line, std::string_view include_note);

}  // namespace stax::msvc
