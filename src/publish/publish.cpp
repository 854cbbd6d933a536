#include "publish/publish.h"

#include <fmt/core.h>

#include <array>
#include <ctime>
#include <nlohmann/json.hpp>

#include "base/worker_pool.h"
#include "format/package_metadata.h"
#include "oci/image.h"
#include "publish/pack.h"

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

std::string rfc3339(std::time_t seconds) {
  std::tm time{};
  std::array<char, 32> text{};
  ::gmtime_r(&seconds, &time);
  return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", &time)};
}

Annotations annotations_for(const Publication& publication) {
  const Manifest& manifest = publication.manifest;
  Annotations annotations{{"org.opencontainers.image.created", rfc3339(publication.created)},
                          {"org.opencontainers.image.description", manifest.summary},
                          {"org.opencontainers.image.licenses", manifest.license},
                          {"org.opencontainers.image.source", manifest.source_url},
                          {"org.opencontainers.image.title", manifest.name},
                          {"org.opencontainers.image.version", manifest.version}};
  std::erase_if(annotations, [](const auto& annotation) { return annotation.second.empty(); });
  return annotations;
}

std::optional<RawManifest> now_tagged(const Reference& reference, Registry& registry) {
  try {
    return registry.manifest(reference);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::absent) throw;
    return std::nullopt;
  }
}

}  // namespace

Digest publish(const Publication& publication, Registry& registry, Reporter& reporter) {
  const Manifest& manifest = publication.manifest;
  const Reference reference{.repository = publication.repository, .selector = publication.tag.str()};
  const auto existing = now_tagged(reference, registry);

  const TemporaryFolder scratch(fs::temp_directory_path());
  const fs::path archive = scratch.path() / "layer";
  std::vector<fs::path> leave_out = publication.leave_out;
  leave_out.push_back(fs::canonical(scratch.path()));
  Descriptor content = pack_folder(publication.folder, archive, leave_out);
  content.annotations.emplace(annotation::kTitle, manifest.name + ".tar.gz");

  std::vector<Upload> uploads{metadata_blob(media_type::kStaxConfig, config_to_json(manifest), "config"),
                              {content, [&] { return std::make_unique<FileStream>(archive); }}};
  if (!manifest.entries.empty()) {
    uploads.push_back(
        metadata_blob(media_type::kStaxDependencies, dependencies_to_json(manifest.entries), "dependency list"));
  }
  Image image{.artifact_type = std::string(media_type::kStaxPackage),
              .config = uploads.front().descriptor,
              .annotations = annotations_for(publication)};
  for (const Upload& layer : std::span(uploads).subspan(1)) image.layers.push_back(layer.descriptor);
  const RawManifest raw = serialise(image);

  if (existing && existing->digest == raw.digest) {
    reporter.status(fmt::format("{} is published already", reference.str()));
    return raw.digest;
  }
  if (existing && !publication.force) {
    throw Error(ErrorKind::unresolvable,
                fmt::format("{} exists with other content\n  there: {}\n  here:  {}", reference.str(),
                            existing->digest.str(), raw.digest.str()),
                "push a new version, or move the tag with --force");
  }
  parallel_for(uploads.size(), uploads.size(), [&](std::size_t i) {
    registry.put_blob(publication.repository, uploads[i].descriptor, uploads[i].content);
  });
  registry.put_manifest(publication.repository, publication.tag, raw);
  return raw.digest;
}

}  // namespace stax
