#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "resolve/requirement.h"
#include "resolve/resolver.h"

namespace stax {

// What a lock still has to say. That leaves out what is being refreshed, and what a root pin decided, which lasts only
// as long as that line does. What an override decided counts only for that same override.
class LockedPins {
 public:
  LockedPins(const Lock& lock, const ResolveOptions& options);

  [[nodiscard]] bool empty() const { return lock_.packages.empty(); }
  [[nodiscard]] bool has(const std::string& key) const { return lock_.packages.contains(key); }
  // The entry that was locked for the source that has this key. `overridden` is the declaration that an override has
  // put it in the place of, if any.
  [[nodiscard]] const LockEntry* for_key(const std::string& key, const Source* overridden, bool on_host) const;
  [[nodiscard]] const LockEntry* for_requirement(const Requirement& requirement) const {
    return for_key(requirement.key, requirement.overridden ? &requirement.declared : nullptr, requirement.on_host);
  }
  // What it was read as, if it is locked. Requirements with one key are given one version unless this differs.
  [[nodiscard]] std::string_view resolved_for(const Requirement& requirement) const;
  [[nodiscard]] std::size_t count_keys_on(const std::string& origin) const;
  // One that holds this tag, whether it was declared or chosen for a range.
  [[nodiscard]] const LockEntry* for_tag(const std::string& origin, const std::string& tag) const;
  [[nodiscard]] const Strings& tags_of(const std::string& origin) const;
  // The tags that a range is to keep: its own, else those of its repository.
  [[nodiscard]] Strings tags_for(const Requirement& requirement) const;

 private:
  using Entries = std::unordered_map<std::string, const LockEntry*>;
  struct ByKey {
    Entries declared;
    Entries overridden;
  };

  void add(const std::string& declared, const LockEntry& entry, const ResolveOptions& options, ByKey& side);

  const Lock& lock_;
  ByKey shared_;
  ByKey host_;
  Entries by_tag_;
  std::unordered_map<std::string, Strings> tags_;
  std::unordered_map<std::string, std::size_t> key_counts_;
  Strings none_;
};

}  // namespace stax
