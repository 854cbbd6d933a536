#include "import/findings.h"

#include <algorithm>

#include "base/text.h"
#include "buildfiles/extras.h"
#include "format/saved_text.h"
#include "format/yaml.h"

namespace stax {

Location line_in(const fs::path& file, std::size_t line) {
  return {.file = file.lexically_proximate(fs::current_path()), .line = static_cast<int>(line), .column = 1};
}

std::string read_project_text(const fs::path& file) {
  const std::string name = line_in(file, 0).file;
  const auto bytes = read_file(file, kMaxYamlBytes);
  if (!bytes) throw Error(ErrorKind::invalid_input, "there is no file " + name);
  return plain_text(*bytes, name);
}

bool names_tests(std::string_view name) {
  return std::ranges::any_of(words_of(name), [](const std::string& word) {
    return is_listed("test tests testing testsuite unittest unittests", word);
  });
}

Strings platforms_for(const Strings& systems) {
  Strings others = main_systems();
  std::erase_if(others, [&](const std::string& system) { return std::ranges::count(systems, system) > 0; });
  if (others.size() > 1) return systems;
  return others.empty() ? Strings{} : Strings{'!' + others.front()};
}

}  // namespace stax
