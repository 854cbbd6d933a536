#include "store/lost_modes.h"

#include "base/text.h"

namespace stax {

// Each item is a path and a target, which both end in a NUL. A program has no target.
LostModes LostModes::parse(std::string_view text) {
  LostModes modes;
  const std::vector<std::string_view> fields = split(text, '\0');
  for (std::size_t i = 0; i + 1 < fields.size(); i += 2) {
    if (fields[i + 1].empty()) {
      modes.programs.emplace(fields[i]);
    } else {
      modes.links.emplace(fields[i], fields[i + 1]);
    }
  }
  return modes;
}

std::string LostModes::str() const {
  std::string text;
  for (const std::string& path : programs) text.append(path).append(2, '\0');
  for (const auto& [path, target] : links) text.append(path).append(1, '\0').append(target).append(1, '\0');
  return text;
}

}  // namespace stax
