#include "resolve/trail.h"

#include <fmt/core.h>

namespace stax {

std::string spell(const Trail& trail, std::size_t first, const std::string& key) {
  std::string text;
  for (std::size_t i = first; i < trail.size(); ++i) text += trail[i].key + " -> ";
  return text + key;
}

std::string how_it_was_reached(const Trail& trail, const Entry& entry, const std::string& key) {
  const Entry* written = &entry;
  for (auto frame = trail.rbegin(); !frame->place.package->is_local(); ++frame) written = frame->entry;
  return fmt::format("declared at {}: {}", written->where.str(), spell(trail, 1, key));
}

}  // namespace stax
