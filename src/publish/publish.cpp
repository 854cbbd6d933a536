#include "publish/publish.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "base/temporary.h"
#include "base/worker_pool.h"
#include "format/package_metadata.h"
#include "oci/image.h"
#include "publish/pack.h"
#include "publish/tagging.h"
#include "publish/timestamp.h"

namespace stax {
namespace {

// Inlining spares readers a round trip, and keeps the manifest far below any registry's limit.
constexpr std::size_t kMaxInlineBytes = std::size_t{64} << 10U;

struct Upload {
  Descriptor descriptor;
  BlobOpener content;
};

Upload metadata_blob(std::string_view media_type, const Json& json, std::string_view what) {
  const std::string bytes = compact_json(json);
  if (bytes.size() > kMaxMetadataBytes) {
    throw Error(ErrorKind::invalid_input, fmt::format("the {} is larger than the limit of 4 MiB", what));
  }
  return {.descriptor = {.media_type = std::string(media_type),
                         .digest = Digest::of(bytes),
                         .size = bytes.size(),
                         .data = bytes.size() <= kMaxInlineBytes ? std::optional(bytes) : std::nullopt},
          .content = [bytes] { return std::make_unique<StringStream>(bytes); }};
}

Annotations annotations_for(const Publication& publication) {
  const Manifest& manifest = publication.manifest;
  Annotations annotations{{"org.opencontainers.image.created", Timestamp{publication.created}.rfc3339()},
                          {"org.opencontainers.image.description", manifest.summary},
                          {"org.opencontainers.image.licenses", manifest.license},
                          {"org.opencontainers.image.source", manifest.source_url},
                          {"org.opencontainers.image.title", manifest.name},
                          {"org.opencontainers.image.version", manifest.version}};
  std::erase_if(annotations, [](const auto& annotation) { return annotation.second.empty(); });
  return annotations;
}

// Some registries check that a config of the standard type describes an image, and umoci that it names a real system.
// stax itself takes the platform from an index alone.
Upload image_config(const Publication& publication, const std::vector<Upload>& layers, const Digest& tar_digest) {
  const Platform platform = publication.platform.value_or(Platform{.os = "linux", .architecture = "amd64"});
  Json config = config_to_json(publication.manifest);
  config["os"] = platform.os;
  config["architecture"] = platform.architecture;
  if (!platform.variant.empty()) config["variant"] = platform.variant;
  config["rootfs"] = {{"type", "layers"}, {"diff_ids", {tar_digest.str()}}};
  for (const Upload& plain : std::span(layers).subspan(1))
    config["rootfs"]["diff_ids"].push_back(plain.descriptor.digest.str());
  return metadata_blob(media_type::kImageConfig, config, "config");
}

void upload(const Upload& blob, const Repository& repository, Registry& registry, const Store& store) {
  const bool is_small = blob.descriptor.data.has_value();
  const auto source = is_small ? std::nullopt : store.last_seen_in(blob.descriptor.digest);
  const bool may_mount = source && *source != repository && source->host() == repository.host();
  if (!may_mount || !registry.mount_blob(repository, blob.descriptor, *source))
    registry.put_blob(repository, blob.descriptor, blob.content);
  if (!is_small) store.note_seen_in(blob.descriptor.digest, repository);
}

// Packs the files into `archive`, and adds to `blobs` all that the manifest names.
RawManifest pack(const Publication& publication, const fs::path& archive, std::vector<Upload>& blobs) {
  const Manifest& manifest = publication.manifest;
  const PublishOptions& options = publication.options;
  PackedLayer content = pack_folder(publication.folder, publication.files, archive,
                                    {.compression = options.compression, .hash_tar = options.compat});
  content.descriptor.annotations.emplace(
      annotation::kTitle, manifest.name + (options.compression == Compression::zstd ? ".tar.zst" : ".tar.gz"));

  std::vector<Upload> uploads{{content.descriptor, [archive] { return std::make_unique<FileStream>(archive); }}};
  if (!manifest.entries.empty()) {
    uploads.push_back(
        metadata_blob(media_type::kStaxDependencies, dependencies_to_json(manifest.entries), "dependency list"));
  }
  const Upload config = options.compat ? image_config(publication, uploads, *content.tar_digest)
                                       : metadata_blob(media_type::kStaxConfig, config_to_json(manifest), "config");
  Image image{.artifact_type = std::string(options.compat ? "" : media_type::kStaxPackage),
              .config = config.descriptor,
              .annotations = annotations_for(publication)};
  if (options.compat) image.annotations.emplace(annotation::kStaxConfigType, media_type::kStaxConfig);
  for (const Upload& layer : uploads) image.layers.push_back(layer.descriptor);

  uploads.push_back(config);
  for (Upload& blob : uploads) {
    const auto is_same = [&](const Upload& other) { return other.descriptor.digest == blob.descriptor.digest; };
    if (std::ranges::none_of(blobs, is_same)) blobs.push_back(std::move(blob));
  }
  return serialise(image);
}

}  // namespace

Digest publish(std::span<const Publication> builds, Registry& registry, const Store& store, Reporter& reporter) {
  constexpr std::size_t kUploadsAtOnce = 8;
  const Publication& first = builds.front();
  const TemporaryFolder scratch(fs::temp_directory_path());
  std::vector<Upload> blobs;
  std::vector<PlatformManifest> manifests;
  for (const Publication& build : builds)
    manifests.push_back({build.platform, pack(build, scratch.path() / std::to_string(manifests.size()), blobs)});

  const Tagging tagging(registry, first.repository, first.tag, std::move(manifests), first.options.force);
  if (const auto digest = tagging.already_has()) {
    reporter.status(fmt::format("{}:{} is published already", first.repository.str(), first.tag.str()));
    return *digest;
  }
  parallel_for(blobs.size(), kUploadsAtOnce,
               [&](std::size_t i) { upload(blobs[i], first.repository, registry, store); });
  return tagging.add();
}

}  // namespace stax
