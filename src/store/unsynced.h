#pragma once

#include <functional>
#include <set>

#include "base/file.h"

namespace stax {

// Waiting for the disk would double the time of a fetch, so items are not synced. Instead, before the first one is
// added after a start of the machine, a note of all that are there is. After the next start, which may have followed a
// power cut, the items that it does not list are in doubt.
struct UnsyncedItems {
  fs::path blobs;
  fs::path packages;
  fs::path staging;

  // To be called before an item is added.
  void note_additions() const;
  // Gives `repair` the blobs and package folders that are in doubt, if any are, and then trusts those that it has left.
  // Other processes wait meanwhile. Does nothing in a store that cannot be written.
  void verify(const std::function<void(const std::set<fs::path>&)>& repair) const;
};

}  // namespace stax
