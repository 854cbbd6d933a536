#include "import/sections.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "import/findings.h"

namespace stax {

std::vector<SectionLine> read_sections(const fs::path& file, std::string_view known) {
  const std::string text = replace_all(replace_all(read_project_text(file), "\xC2\xA0", " "), "\t", " ");
  const std::string advice = fmt::format("the sections are [{}]", replace_all(known, " ", "], ["));
  std::vector<SectionLine> lines;
  std::string section;
  Location where = line_in(file, 0);
  for (std::string_view line : split(text, '\n')) {
    ++where.line;
    line = trim(line.substr(0, line.find(" #")));
    if (line.empty() || line.starts_with('#') || line.starts_with(';')) continue;
    if (line.starts_with('[')) {
      section = to_lower(trim(line.substr(1, line.size() - 2)));
      if (!line.ends_with(']') || !is_listed(known, section))
        throw where.error(fmt::format("'{}' is not a section", line), advice);
    } else if (section.empty()) {
      throw where.error(fmt::format("'{}' stands before the first section", line), advice);
    } else {
      lines.push_back({section, std::string(line), where});
    }
  }
  return lines;
}

}  // namespace stax
