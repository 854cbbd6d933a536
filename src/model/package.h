#pragma once

#include <optional>
#include <vector>

#include "base/fs.h"
#include "model/descriptor.h"
#include "model/manifest.h"

namespace stax {

// One build of a package.
struct Variant {
  Platform platform;               // empty for any
  std::optional<Digest> digest;    // of its image manifest
  std::vector<Descriptor> layers;  // those that hold its files
  Manifest manifest;
};

// All that is known of a package without its files.
struct Package {
  std::optional<Digest> digest;  // of the manifest or index, or for the commit; none for a local one
  fs::path folder;               // for a local one: absolute, and free of links
  std::string commit;
  std::vector<Variant> variants;

  [[nodiscard]] bool is_local() const noexcept { return !folder.empty(); }
  [[nodiscard]] Pin pin() const { return {digest, commit}; }
  // For an index, that of its first platform.
  [[nodiscard]] const Manifest& manifest() const noexcept { return variants.front().manifest; }
  [[nodiscard]] Manifest& manifest() noexcept { return variants.front().manifest; }
};

}  // namespace stax
