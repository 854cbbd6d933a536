#include "resolve/walk_stack.h"

#include <fmt/core.h>

namespace stax {

const Entry* Frame::supplier(const std::string& origin, bool tool) {
  const std::vector<Variant>& variants = place.package->variants;
  for (std::size_t i = suppliers.empty() ? 0 : variants.size(); i < variants.size(); ++i) {
    for (const Entry& declared : variants[i].manifest.entries) {
      try {
        if (!declared.peer) suppliers.try_emplace({i, origin_of(place.locate(declared)), declared.tool}, &declared);
      } catch (const Error&) {
        // The walk reports it when it follows that entry.
      }
    }
  }
  const auto found = suppliers.find({variant, origin, tool});
  return found == suppliers.end() ? nullptr : found->second;
}

std::string spell(const WalkStack& stack, std::size_t first, const std::string& key) {
  std::string text;
  for (std::size_t i = first; i < stack.size(); ++i) text += stack[i].key + " -> ";
  return text + key;
}

std::string how_it_was_reached(const WalkStack& stack, const Entry& entry, const std::string& key) {
  const Entry* written = &entry;
  for (auto frame = stack.rbegin(); !frame->place.package->is_local(); ++frame) written = frame->entry;
  return fmt::format("declared at {}: {}", written->where.str(), spell(stack, 1, key));
}

}  // namespace stax
