#pragma once

#include <optional>
#include <string>

#include "model/graph.h"
#include "model/range.h"

namespace stax {

// What a declaration is to be read as: a range as a tag, or an outvoted declaration as the winner.
struct Choice {
  std::string tag;
  std::optional<Digest> digest;
  std::string commit;

  friend bool operator==(const Choice&, const Choice&) = default;
};

// What a declaration asks of a repository's versions, after overrides.
struct Requirement {
  Source source;
  const Entry* entry = nullptr;
  std::optional<NodeId> by;  // none for the root
  std::size_t variant = 0;
  int priority = 0;  // its declarer's
  bool peer = false;
  bool overridden = false;
  const std::optional<Choice>* choice = nullptr;  // in force for its source; null for a peer
  std::optional<NodeId> got;                      // what it led to in the last walk
};

// Whether a version tag or a range admits `tag`. Any other selector admits only itself, and no selector admits all.
[[nodiscard]] inline bool admits(const Source& source, const std::string& tag) {
  const std::string selector = selector_of(source);
  if (selector.empty() || selector == tag) return true;
  const auto version = version_of(source, tag);
  if (!version) return false;
  return has_range(source) ? Range::parse(selector).fits(*version) : version_of(source, selector) == version;
}

}  // namespace stax
