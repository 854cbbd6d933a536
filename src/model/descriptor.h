#pragma once

#include <stax/digest.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "model/platform.h"

namespace stax {

using Annotations = std::map<std::string, std::string, std::less<>>;

// OCI's pointer to a blob or a manifest.
struct Descriptor {
  std::string media_type;
  Digest digest;
  std::uint64_t size = 0;
  Annotations annotations;
  std::optional<std::string> data;   // the content itself, if it was inlined; checked against the digest
  std::optional<Platform> platform;  // in an index
  std::string artifact_type;         // in an index
};

// The size limit of a manifest, a config or a dependency list.
inline constexpr std::uint64_t kMaxMetadataBytes = std::uint64_t{4} << 20U;

namespace media_type {
inline constexpr std::string_view kManifest = "application/vnd.oci.image.manifest.v1+json";
inline constexpr std::string_view kIndex = "application/vnd.oci.image.index.v1+json";
inline constexpr std::string_view kDockerManifest = "application/vnd.docker.distribution.manifest.v2+json";
inline constexpr std::string_view kDockerIndex = "application/vnd.docker.distribution.manifest.list.v2+json";
inline constexpr std::string_view kImageConfig = "application/vnd.oci.image.config.v1+json";
inline constexpr std::string_view kTar = "application/vnd.oci.image.layer.v1.tar";
inline constexpr std::string_view kTarGzip = "application/vnd.oci.image.layer.v1.tar+gzip";
inline constexpr std::string_view kTarZstd = "application/vnd.oci.image.layer.v1.tar+zstd";
inline constexpr std::string_view kStaxPackage = "application/vnd.stax.package.v1";
inline constexpr std::string_view kStaxConfig = "application/vnd.stax.config.v1+json";
inline constexpr std::string_view kStaxDependencies = "application/vnd.stax.packages.v1+json";
}  // namespace media_type

namespace annotation {
inline constexpr std::string_view kTitle = "org.opencontainers.image.title";
inline constexpr std::string_view kRefName = "org.opencontainers.image.ref.name";
// On a package that is published as a plain image: its config is ours all the same.
inline constexpr std::string_view kStaxConfigType = "vnd.stax.config.type";
// On an entry of an index: the text of the manifest that it names.
inline constexpr std::string_view kStaxManifest = "vnd.stax.manifest";
}  // namespace annotation

}  // namespace stax
