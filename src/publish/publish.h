#pragma once

#include <cstdint>
#include <vector>

#include "base/reporter.h"
#include "model/manifest.h"
#include "oci/registry.h"

namespace stax {

struct Publication {
  Repository repository;
  Tag tag;
  fs::path folder;
  Manifest manifest;  // as consumers will see it: named, and with a reference for every entry
  std::vector<fs::path> leave_out;
  std::int64_t created = 0;  // seconds since 1970
  bool force = false;
};

// Uploads the package, and tags it last. Returns the digest that the tag then has.
Digest publish(const Publication& publication, Registry& registry, Reporter& reporter);

}  // namespace stax
