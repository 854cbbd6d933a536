#include "model/manifest.h"

#include <algorithm>
#include "base/text.h"

namespace stax {

bool is_valid_name(std::string_view name) {
  return is_word(name, "._+-") && name.front() != '.' && name.front() != '-';
}

std::string to_valid_name(std::string_view text) {
  std::string name;
  for (const char c : text) name += is_valid_name(name + c) ? c : '_';
  return name.empty() ? "_" : name;
}

bool GroupChoice::takes(const Entry& entry) const {
  return all || entry.groups.empty() || std::ranges::find_first_of(entry.groups, names) != entry.groups.end();
}

std::vector<Entry> without_groups(std::vector<Entry> entries) {
  std::erase_if(entries, [](const Entry& entry) { return !entry.groups.empty(); });
  return entries;
}

std::string written_name(const Entry& entry) {
  if (!entry.as.empty()) return entry.as;
  const std::string origin = origin_of(entry.source);
  return to_valid_name(origin.substr(origin.find_last_of("/:") + 1));
}

}  // namespace stax
