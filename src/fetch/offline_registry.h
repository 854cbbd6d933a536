#pragma once

#include "oci/registry.h"

namespace stax {

// Stands in for the network under --offline: whatever reaches it was not in the store.
class OfflineRegistry final : public Registry {
 public:
  RawManifest manifest(const Reference& reference) override { throw not_cached(reference.str()); }
  std::unique_ptr<ByteStream> blob(const Repository& repository, const Descriptor& /*blob*/) override {
    throw not_cached("the content of " + repository.str());
  }
  std::vector<Tag> tags(const Repository& repository) override {
    throw not_cached("the list of tags of " + repository.str());
  }
  void put_blob(const Repository& repository, const Descriptor& /*blob*/, const BlobOpener& /*content*/) override {
    throw cannot_push(repository);
  }
  void put_manifest(const Repository& repository, const std::optional<Tag>& /*tag*/,
                    const RawManifest& /*manifest*/) override {
    throw cannot_push(repository);
  }

 private:
  static Error not_cached(const std::string& what) {
    return {ErrorKind::unavailable, what + " is not in the cache, and stax is offline",
            "run it once without --offline"};
  }
  static Error cannot_push(const Repository& repository) {
    return {ErrorKind::unavailable, "cannot push to " + repository.str() + " while offline"};
  }
};

}  // namespace stax
