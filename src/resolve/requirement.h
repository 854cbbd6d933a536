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

  // As the lock has it.
  [[nodiscard]] std::string resolved() const { return tag.empty() && digest ? digest->str() : tag; }

  friend bool operator==(const Choice&, const Choice&) = default;
};

struct Candidate;

// What an entry asks of a repository, in the builds that its declarer takes part in.
struct Requirement {
  std::size_t id = 0;  // they are counted from 0
  const Entry* entry = nullptr;
  const Candidate* by = nullptr;
  Source declared;  // as the root sees it
  Source source;    // after overrides and the root's pins
  std::string key;  // of `source`, as is the origin
  std::string origin;
  const Range* range = nullptr;  // of the versions to choose from; null if it stands as written
  PlatformCondition condition;
  bool on_host = false;
  int priority = 0;  // its declarer's
  bool overridden = false;
  bool pinned = false;
};

// Whether a version tag or a range admits `tag`. Any other selector admits only itself, and no selector admits all.
[[nodiscard]] bool admits(const Source& source, const std::string& tag);
// Whether a package that was taken by `tag` is what a peer or an item of `conflicts` names.
[[nodiscard]] bool names(const Source& source, const Package& package, const std::string& tag);
// The version that its tag names. A commit may be all digits, and names none.
[[nodiscard]] std::optional<Version> version_named_by(const Source& source);
// The same repository with a range, and without a pin. A source that has no tags stays as it is.
[[nodiscard]] Source with_range(const Source& source, const std::string& range);

}  // namespace stax
