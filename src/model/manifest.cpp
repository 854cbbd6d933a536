#include "model/manifest.h"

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

std::string written_name(const Entry& entry) {
  if (!entry.as.empty()) return entry.as;
  const std::string origin = origin_of(entry.source);
  return to_valid_name(origin.substr(origin.find_last_of("/:") + 1));
}

}  // namespace stax
