#pragma once

#include <cstdint>
#include <span>

#include "base/reporter.h"
#include "model/manifest.h"
#include "oci/registry.h"
#include "publish/compressor.h"
#include "publish/file_list.h"
#include "store/store.h"

namespace stax {

struct PublishOptions {
  Compression compression = Compression::gzip;
  bool compat = false;  // looks like a plain image, for registries that refuse other types
  bool force = false;
};

struct Publication {
  Repository repository;
  Tag tag;
  fs::path folder;
  Manifest manifest;                 // as consumers will see it: named, and with a reference for every entry
  std::optional<Platform> platform;  // adds to the tag's index
  FileList files;
  std::int64_t created = 0;  // seconds since 1970
  PublishOptions options;
};

// Uploads the builds of one package, which differ in their platforms, and tags them last and at once. Returns the
// digest that the tag then has.
Digest publish(std::span<const Publication> builds, Registry& registry, const Store& store, Reporter& reporter);

}  // namespace stax
