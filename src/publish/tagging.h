#pragma once

#include <optional>

#include "oci/registry.h"

namespace stax {

// The step of a push that makes it visible: pointing a tag at a manifest, or adding the manifest to the tag's index.
class Tagging {
 public:
  Tagging(Registry& registry, Repository repository, Tag tag, std::optional<Platform> platform, bool force);

  // The tag's digest if it has this manifest already. Throws if having it would take away another, without `force`.
  [[nodiscard]] std::optional<Digest> already_has(const RawManifest& manifest) const;
  // Returns the digest that the tag then has.
  [[nodiscard]] Digest add(const RawManifest& manifest);

 private:
  [[nodiscard]] Reference reference() const { return {.repository = repository_, .selector = tag_.str()}; }
  void read_tag();

  Registry& registry_;
  Repository repository_;
  Tag tag_;
  std::optional<Platform> platform_;
  bool force_;
  std::optional<RawManifest> current_;
};

}  // namespace stax
