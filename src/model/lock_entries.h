#pragma once

#include <stax/lock.h>

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace stax {

// What the lock has for a key on one side, if anything.
[[nodiscard]] inline const LockEntry* find_entry(const Lock& lock, std::string_view key, bool on_host) {
  const auto own = on_host ? lock.host_packages.find(key) : lock.host_packages.end();
  if (own != lock.host_packages.end()) return &own->second;
  const auto shared = lock.packages.find(key);
  return shared != lock.packages.end() ? &shared->second : nullptr;
}

// Those of both sides, with their keys. The host's own come last.
[[nodiscard]] inline std::vector<std::pair<const std::string&, const LockEntry&>> entries_of(const Lock& lock) {
  std::vector<std::pair<const std::string&, const LockEntry&>> entries;
  for (const auto* side : {&lock.packages, &lock.host_packages}) {
    for (const auto& [key, entry] : *side) entries.emplace_back(key, entry);
  }
  return entries;
}

}  // namespace stax
