#pragma once

#include <string>
#include <vector>

#include "base/environment.h"
#include "model/manifest.h"
#include "store/store.h"

namespace stax {

// A copy of a tree with patches applied. It lives in the store beside the packages, and never changes either.
struct PatchedTree {
  fs::path original;
  Digest identity;      // of the original's content
  std::string variant;  // tells the originals of one identity apart
  std::string subdir;
  std::vector<Patch> patches;

  // The path holds the identity, and a hash of the patches.
  [[nodiscard]] fs::path folder_in(const Store& store) const;
  // Does nothing if it is there already. Needs git.
  void add_to(const Store& store, const Environment& environment) const;
};

}  // namespace stax
