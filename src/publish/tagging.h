#pragma once

#include <optional>
#include <vector>

#include "oci/registry.h"

namespace stax {

// The manifest of one build of a package.
struct PlatformManifest {
  std::optional<Platform> platform;  // none for a package that is the same for all, and has no index
  RawManifest manifest;
};

// The step of a push that makes it visible: pointing a tag at a manifest, or adding manifests to the tag's index.
// Without `force`, it throws where that would take away what is there.
class Tagging {
 public:
  Tagging(Registry& registry, Repository repository, Tag tag, std::vector<PlatformManifest> builds, bool force);

  // The tag's digest, if it has all the builds already.
  [[nodiscard]] std::optional<Digest> already_has() const;
  // Their blobs have to be there. Returns the digest that the tag then has.
  [[nodiscard]] Digest add() const;

 private:
  [[nodiscard]] std::string name() const { return repository_.str() + ':' + tag_.str(); }
  [[nodiscard]] bool is_in(const RawManifest& current, const PlatformManifest& build) const;
  // Nothing if `current` will do.
  [[nodiscard]] std::optional<RawManifest> replacement_for(const std::optional<RawManifest>& current) const;

  Registry& registry_;
  Repository repository_;
  Tag tag_;
  std::vector<PlatformManifest> builds_;
  bool force_;
};

}  // namespace stax
