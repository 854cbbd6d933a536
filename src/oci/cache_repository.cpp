#include "oci/cache_repository.h"

#include <fmt/chrono.h>
#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "oci/artifact.h"

namespace stax {
namespace {

std::string start_of_tags(const Repository& repository) {
  return fmt::format("_source-{:.16}-", Digest::of(repository.str()).hex());
}

Tag tag_in_cache(const Repository& repository, const Tag& tag) {
  return Tag::parse(start_of_tags(repository) + tag.str());
}

}  // namespace

CacheRepository::CacheRepository(Registry& registry, Repository name, bool pushes, Reporter& reporter)
    : registry_(registry), name_(std::move(name)), pushes_(pushes), reporter_(reporter) {
  registry_.treat_as_optional(name_);
}

bool CacheRepository::attempt(std::string_view failure, const std::function<void()>& use) try {
  if (is_down_) return false;
  use();
  return true;
} catch (const Error& error) {
  if (error.kind() == ErrorKind::unavailable) {
    if (!is_down_.exchange(true))
      reporter_.warning(fmt::format("going on without the build cache {}: {}", name_.str(), error.cause()));
  } else if (error.kind() != ErrorKind::absent) {
    reporter_.warning(fmt::format("{} the build cache {}: {}", failure, name_.str(), error.cause()));
  }
  return false;
}

bool CacheRepository::attempt_push(std::string_view what, const std::function<void()>& upload) {
  return attempt(fmt::format("could not push {} to", what), [&] {
    try {
      upload();
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::absent) throw;
      throw Error(ErrorKind::unusable, error.cause());
    }
  });
}

RawManifest CachedSources::manifest(const Reference& reference) {
  return registry_.manifest(
      {.repository = name_, .selector = tag_in_cache(reference.repository, requested_tag(reference)).str()});
}

std::unique_ptr<ByteStream> CachedSources::blob(const Repository& /*repository*/, const Descriptor& blob) {
  return registry_.blob(name_, blob);
}

std::vector<Tag> CachedSources::tags(const Repository& repository) {
  const std::string start = start_of_tags(repository);
  std::vector<Tag> own;
  for (const Tag& tag : registry_.tags(name_)) {
    if (tag.str().starts_with(start)) own.push_back(Tag::parse(tag.str().substr(start.size())));
  }
  return own;
}

void CachedSources::put_blob(const Repository& /*repository*/, const Descriptor& blob, const BlobOpener& content) {
  registry_.put_blob(name_, blob, content);
}

void CachedSources::put_manifest(const Repository& repository, const std::optional<Tag>& tag,
                                 const RawManifest& manifest) {
  const Image artifact = parse_image(manifest);
  Image image{.config = artifact.config, .layers = artifact.layers, .annotations = artifact.annotations};
  std::vector<Digest> digests;
  for (Descriptor& layer : image.layers) {
    if (layer.media_type != media_type::kTarGzip && layer.media_type != media_type::kTarZstd)
      layer.media_type = media_type::kTar;
    digests.push_back(layer.digest);
  }
  image.config = put_container_config(registry_, name_, digests);
  registry_.put_manifest(name_, tag_in_cache(repository, tag.value()), serialise(image));
}

bool CachedSources::has_whole(const Repository& repository, const Tag& tag) {
  const auto manifest = find_tagged(repository, tag);
  return manifest && is_image(manifest->media_type) &&
         std::ranges::all_of(parse_image(*manifest).layers,
                             [&](const Descriptor& layer) { return registry_.has_blob(name_, layer); });
}

Descriptor put_container_config(Registry& registry, const Repository& repository, const std::vector<Digest>& diff_ids) {
  Json layers = Json::array();
  for (const Digest& digest : diff_ids) layers.push_back(digest.str());
  return put_bytes(registry, repository, media_type::kImageConfig,
                   compact_json({{"architecture", "unknown"},
                                 {"os", "unknown"},
                                 {"created", fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr)))},
                                 {"rootfs", {{"type", "layers"}, {"diff_ids", layers}}}}));
}

}  // namespace stax
