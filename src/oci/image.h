#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/descriptor.h"
#include "oci/registry.h"

namespace stax {

// An image manifest, OCI's or Docker's.
struct Image {
  std::string artifact_type;
  Descriptor config;
  std::vector<Descriptor> layers;
  Annotations annotations;
  std::optional<Descriptor> subject;  // the manifest that it is about; written, but not read
};

// An image index, or Docker's manifest list.
struct Index {
  std::string artifact_type;
  std::vector<Descriptor> manifests;
  Annotations annotations;
};

// Hashes the bytes and settles their media type, from themselves or else from `served_as`, which may be empty.
// Refuses what is neither a manifest nor an index.
[[nodiscard]] RawManifest identify_manifest(std::string bytes, std::string_view served_as = {});

[[nodiscard]] Descriptor descriptor_of(const RawManifest& manifest);

[[nodiscard]] bool is_index(std::string_view media_type);
[[nodiscard]] bool is_image(std::string_view media_type);
[[nodiscard]] Image parse_image(const RawManifest& raw);
[[nodiscard]] Index parse_index(const RawManifest& raw);

// Canonical JSON, with OCI's media types.
[[nodiscard]] RawManifest serialise(const Image& image);
[[nodiscard]] RawManifest serialise(const Index& index);

}  // namespace stax
