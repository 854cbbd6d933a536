#pragma once

#include <stax/digest.h>

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stax {

struct LockEntry {
  std::vector<std::string> dependencies;    // keys of the lock, in declaration order
  std::optional<Digest> digest;             // none for an optional package that was not there
  std::string resolved;                     // the tag that a range became
  std::map<std::string, Digest> platforms;  // the manifests of an index
  std::string overridden_to;                // the override that decided it
  std::string pinned_by;                    // the root's declaration that decided it
  std::string commit;                       // of a git package

  friend bool operator==(const LockEntry&, const LockEntry&) = default;
};

// The content of stax.lock.
struct Lock {
  std::map<std::string, LockEntry, std::less<>> packages;  // by reference as declared
  std::vector<std::string> workspace_members;              // their keys
  // For keys of `packages` that mean something else among the tools and what they need.
  std::map<std::string, LockEntry, std::less<>> host_packages;

  // `file` is for the error message.
  [[nodiscard]] static Lock parse(std::string_view text, std::string_view file = "stax.lock");
  [[nodiscard]] std::string str() const;

  friend bool operator==(const Lock&, const Lock&) = default;
};

}  // namespace stax
