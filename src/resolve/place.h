#pragma once

#include "resolve/pins.h"

namespace stax {

// A package, and where it stands as seen from the root. That gives the paths that it declares their meaning.
struct Place {
  const Package* package = nullptr;
  Source source = LocalPath{};  // pinned; a path is relative to the lock

  // An entry's source as the root sees it. A path in a git package becomes a subfolder of that commit.
  [[nodiscard]] Source locate(const Entry& entry) const;
};

// Loads what was decided for an entry of `declarer`.
[[nodiscard]] Place load(const Entry& entry, const Decision& decision, const Place& declarer, const Package& root,
                         PackageSource& source);

}  // namespace stax
