#include "resolve/locked_pins.h"

#include <stax/error.h>

namespace stax {
namespace {

std::string tagged(const std::string& origin, const std::string& tag) { return origin + ':' + tag; }

std::string in_place_of(const std::string& declared, const std::string& key) { return declared + '\n' + key; }

const LockEntry* find_in(const std::unordered_map<std::string, const LockEntry*>& entries, const std::string& key) {
  const auto found = entries.find(key);
  return found == entries.end() ? nullptr : found->second;
}

}  // namespace

LockedPins::LockedPins(const Lock& lock, const ResolveOptions& options) : lock_(lock) {
  for (const auto& [declared, entry] : lock.packages) add(declared, entry, options, shared_);
  for (const auto& [declared, entry] : lock.host_packages) add(declared, entry, options, host_);
}

void LockedPins::add(const std::string& declared, const LockEntry& entry, const ResolveOptions& options, ByKey& side) {
  const bool overridden = !entry.overridden_to.empty();
  const std::string& key = overridden ? entry.overridden_to : declared;
  if (!entry.digest || !entry.pinned_by.empty() || is_path(key)) return;
  const auto source = source_of_key(key);
  if (!source || options.refreshes(origin_of(*source))) return;
  (overridden ? side.overridden : side.declared).emplace(key, &entry);
  if (overridden) side.overridden.emplace(in_place_of(declared, key), &entry);
  if (!overridden && &side == &shared_) ++key_counts_[origin_of(*source)];

  if (overridden || !has_tags(*source) || !pin_of(*source).empty()) return;
  const std::string origin = origin_of(*source);
  const std::string tag = entry.resolved.empty() ? tag_of(*source) : entry.resolved;
  if (by_tag_.emplace(tagged(origin, tag), &entry).second) tags_[origin].push_back(tag);
}

const LockEntry* LockedPins::for_key(const std::string& key, const Source* overridden, bool on_host) const {
  const auto find = [&](Entries ByKey::* kind, const std::string& name) {
    const LockEntry* own = on_host ? find_in(host_.*kind, name) : nullptr;
    return own != nullptr ? own : find_in(shared_.*kind, name);
  };
  if (overridden == nullptr) return find(&ByKey::declared, key);
  const LockEntry* own = find(&ByKey::overridden, in_place_of(lock_key(*overridden), key));
  return own != nullptr ? own : find(&ByKey::overridden, key);
}

std::string_view LockedPins::resolved_for(const Requirement& requirement) const {
  const LockEntry* entry = empty() ? nullptr : for_requirement(requirement);
  return entry != nullptr ? entry->resolved : std::string_view();
}

std::size_t LockedPins::count_keys_on(const std::string& origin) const {
  const auto found = key_counts_.find(origin);
  return found == key_counts_.end() ? 0 : found->second;
}

const LockEntry* LockedPins::for_tag(const std::string& origin, const std::string& tag) const {
  return find_in(by_tag_, tagged(origin, tag));
}

const Strings& LockedPins::tags_of(const std::string& origin) const {
  const auto found = tags_.find(origin);
  return found == tags_.end() ? none_ : found->second;
}

Strings LockedPins::tags_for(const Requirement& requirement) const {
  const LockEntry* own = for_requirement(requirement);
  return own != nullptr ? Strings{own->resolved} : tags_of(requirement.origin);
}

}  // namespace stax
