#pragma once

#include <cstdint>
#include <vector>

#include "base/reporter.h"
#include "model/manifest.h"
#include "oci/registry.h"
#include "publish/compressor.h"
#include "publish/file_list.h"
#include "store/store.h"

namespace stax {

struct PublishOptions {
  std::optional<Platform> platform;  // adds to the tag's index
  Compression compression = Compression::gzip;
  bool compat = false;  // looks like a plain image, for registries that refuse other types
  bool force = false;
};

struct Publication {
  Repository repository;
  Tag tag;
  fs::path folder;
  Manifest manifest;  // as consumers will see it: named, and with a reference for every entry
  FileList files;
  std::int64_t created = 0;  // seconds since 1970
  PublishOptions options;
};

// Uploads the package, and tags it last. Returns the digest that the tag then has.
Digest publish(const Publication& publication, Registry& registry, const Store& store, Reporter& reporter);

}  // namespace stax
