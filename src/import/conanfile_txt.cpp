#include "import/conanfile_txt.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "import/conan_reference.h"
#include "import/sections.h"

namespace stax {

void read_conanfile_txt(const fs::path& file, Findings& findings) {
  std::vector<WantedLibrary> libraries;
  std::vector<Setting> options;
  const std::string sections = fmt::format("{} options generators layout imports", kConanRequirements);
  for (const SectionLine& line : read_sections(file, sections)) {
    if (is_listed(kConanRequirements, line.section)) {
      libraries.push_back(conan_requirement(line.text, line.section, line.where));
    } else if (line.section == "options") {
      const auto [name, value] = split_once(line.text, '=');
      if (!contains(line.text, "=") || !contains(name, ":"))
        throw line.where.error(fmt::format("'{}' is not an option", line.text), "write one such as zlib/*:shared=True");
      options.push_back({std::string(trim(name)), std::string(trim(value)), line.where});
    } else if (line.section == "imports") {
      findings.omissions.push_back({line.where, "", "stax copies no files out of packages"});
    } else if (!is_word(line.text, "_")) {
      throw line.where.error(fmt::format("'{}' does not belong under [{}]", line.text, line.section),
                             "move it to its own section");
    }
  }
  apply_conan_options(options, libraries, findings.omissions);
  std::ranges::move(libraries, std::back_inserter(findings.wanted));
}

}  // namespace stax
