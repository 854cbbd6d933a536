#pragma once

#include <stax/reference.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/stream.h"
#include "model/descriptor.h"

namespace stax {

// A manifest or an index, byte for byte as served.
struct RawManifest {
  std::string media_type;
  std::string bytes;
  Digest digest;  // computed from the bytes, never taken from the server
};

// The tag to ask for when a reference has no digest. Ranges have become tags by now, so "1.x" is one too.
[[nodiscard]] inline Tag requested_tag(const Reference& reference) {
  return Tag::parse(reference.selector.empty() ? "latest" : reference.selector);
}

// Gives a blob from its start, each time it is called: an upload may have to begin again.
using BlobOpener = std::function<std::unique_ptr<ByteStream>()>;

// What a tag is to point to, given what it points to now. Nothing leaves it as it is.
using TagUpdate = std::function<std::optional<RawManifest>(const std::optional<RawManifest>&)>;

// Wherever packages live: the registries on the network, or a layout that stands in for them all.
// Calls block, and any number of threads may make them at once. What is not there is an Error of kind `absent`.
class Registry {
 public:
  virtual ~Registry() = default;

  // By the reference's digest, which the bytes are checked against; else by its tag.
  [[nodiscard]] virtual RawManifest manifest(const Reference& reference) = 0;
  // The bytes are not verified: that is the reader's job, as they go by.
  [[nodiscard]] virtual std::unique_ptr<ByteStream> blob(const Repository& repository, const Descriptor& blob) = 0;
  [[nodiscard]] virtual std::vector<Tag> tags(const Repository& repository) = 0;
  // For a push. Nothing if there surely is no such tag; an Error of kind `absent` if this user may not know.
  [[nodiscard]] virtual std::optional<RawManifest> find_tagged(const Repository& repository, const Tag& tag);
  // The manifests that have this one as their subject. Nothing if the registry keeps no such lists.
  [[nodiscard]] virtual std::optional<std::vector<Descriptor>> referrers(const Repository& /*repository*/,
                                                                         const Digest& /*subject*/) {
    return std::nullopt;
  }
  // Where a push goes: the same registry without its mirrors, which may lag behind.
  [[nodiscard]] virtual Registry& origin() { return *this; }
  [[nodiscard]] virtual bool has_mirrors(const Repository& /*repository*/) const { return false; }

  // The run can do without this repository, so its first stall is its last.
  virtual void treat_as_optional(const Repository& /*repository*/) {}

  // For a push.
  [[nodiscard]] virtual bool has_blob(const Repository& repository, const Descriptor& blob);
  // Does nothing if the blob is there already.
  virtual void put_blob(const Repository& repository, const Descriptor& blob, const BlobOpener& content) = 0;
  // Tries to give `repository` a blob that another on the same host has, without sending it. It may always say no.
  [[nodiscard]] virtual bool mount_blob(const Repository& /*repository*/, const Descriptor& /*blob*/,
                                        const Repository& /*from*/) {
    return false;
  }
  // Without a tag it can be reached only by its digest.
  virtual void put_manifest(const Repository& repository, const std::optional<Tag>& tag,
                            const RawManifest& manifest) = 0;
  // For a tag that others may be adding to. `update` is called until it has nothing to change.
  virtual void update_tag(const Repository& repository, const Tag& tag, const TagUpdate& update);
  // Runs `writes`, which sets many tags, all on this thread. A layout has one file for its tags, and writes it once
  // at the end, or not at all if `writes` throws.
  virtual void batch(const std::function<void()>& writes) { writes(); }
};

}  // namespace stax
