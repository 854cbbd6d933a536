#pragma once

#include <string>

// Undoes what editors, shells and git do to a text file when they save it.
namespace stax {

// Decoded, and with "\n" after each line. A file that is not text, or is in two encodings, is refused by line.
[[nodiscard]] std::string plain_text(const std::string& bytes, const std::string& file);

// A patch as git or diff wrote it. Line ends and trailing blanks may be content there, so they are taken for an
// editor's only if the patch's own headers have them too.
[[nodiscard]] std::string patch_text(const std::string& bytes, const std::string& file);

}  // namespace stax
