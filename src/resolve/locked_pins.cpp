#include "resolve/locked_pins.h"

#include <stax/error.h>

namespace stax {
namespace {

std::string tagged(const std::string& origin, const std::string& tag) { return origin + ':' + tag; }

const LockEntry* find_in(const std::unordered_map<std::string, const LockEntry*>& entries, const std::string& key) {
  const auto found = entries.find(key);
  return found == entries.end() ? nullptr : found->second;
}

}  // namespace

LockedPins::LockedPins(const Lock& lock, const ResolveOptions& options) : lock_(lock) {
  for (const auto& [declared, entry] : lock.packages) {
    const bool overridden = !entry.overridden_to.empty();
    const std::string& key = overridden ? entry.overridden_to : declared;
    if (!entry.digest || !entry.pinned_by.empty() || is_path(key)) continue;
    const auto source = source_of_key(key);
    if (!source || options.refreshes(origin_of(*source))) continue;
    (overridden ? overridden_ : declared_).emplace(key, &entry);

    if (overridden || !has_tags(*source) || !pin_of(*source).empty()) continue;
    const std::string origin = origin_of(*source);
    const std::string tag = entry.resolved.empty() ? tag_of(*source) : entry.resolved;
    if (by_tag_.emplace(tagged(origin, tag), &entry).second) tags_[origin].push_back(tag);
  }
}

const LockEntry* LockedPins::for_source(const Source& source, bool overridden) const {
  return find_in(overridden ? overridden_ : declared_, lock_key(source));
}

const LockEntry* LockedPins::for_tag(const std::string& origin, const std::string& tag) const {
  return find_in(by_tag_, tagged(origin, tag));
}

const Strings& LockedPins::tags_of(const std::string& origin) const {
  const auto found = tags_.find(origin);
  return found == tags_.end() ? none_ : found->second;
}

}  // namespace stax
