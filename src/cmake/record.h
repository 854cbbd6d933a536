#pragma once

#include <cstdint>
#include <set>
#include <string>

#include "model/description.h"

namespace stax {

// Something that the helper saw, and that CMake can look at again without starting a process.
struct CMakeFact {
  enum class Kind : std::uint8_t {
    variable,   // its value
    absent,     // this and the next two follow links
    file,       // anything but a folder
    folder,     //
    link,       // its target; empty if it is no link
    real_path,  // where it leads
    program,    // "yes" if it can be run, else "no"
    stamp,      // "<size> <microseconds since 1970>"
    content,    // its SHA-256 in hex
    listing,    // likewise, of "<the paths in it>\n<those that are not folders>", each as a sorted CMake list
  };

  Kind kind = Kind::variable;
  std::string subject;  // a name, or an absolute path
  std::string value;

  friend auto operator<=>(const CMakeFact&, const CMakeFact&) = default;
};

using CMakeFacts = std::set<CMakeFact>;

// CMake code that, if every fact still holds, repeats the warnings and sets `current` to TRUE.
[[nodiscard]] std::string cmake_record(const CMakeFacts& facts, const Strings& warnings);

}  // namespace stax
