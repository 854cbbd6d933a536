#pragma once

#include <string>
#include <vector>

#include "base/file.h"
#include "model/location.h"

namespace stax {

// A line of a file that has [sections], without its comment and the blanks around it.
struct SectionLine {
  std::string section;
  std::string text;
  Location where;
};

// `known` lists the sections that it may have, as is_listed() takes them.
[[nodiscard]] std::vector<SectionLine> read_sections(const fs::path& file, std::string_view known);

}  // namespace stax
