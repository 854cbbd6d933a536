#include "publish/tagging.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "oci/descriptor_json.h"
#include "oci/image.h"

namespace stax {
namespace {

constexpr int kMaxAttempts = 5;

// On the JSON itself, so that what other tools put in the index stays. Sorted, so that the order in which the
// platforms are pushed does not decide its digest.
RawManifest index_with(const std::optional<RawManifest>& current, const RawManifest& manifest,
                       const Platform& platform) {
  const std::string artifact_type = parse_image(manifest).artifact_type;
  const RawManifest base =
      current && is_index(current->media_type) ? *current : serialise(Index{.artifact_type = artifact_type});
  Json document = parse_json(base.bytes, "the index");
  const std::vector<Descriptor> entries = parse_index(base).manifests;
  std::multimap<Platform, Json> by_platform;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (entries[i].platform != platform)
      by_platform.emplace(entries[i].platform.value_or(Platform{}), document["manifests"][i]);
  }
  // No artifactType in the entry: skopeo 1.9 drops it, and so changes the digest of the index.
  by_platform.emplace(platform, write_descriptor({.media_type = manifest.media_type,
                                                  .digest = manifest.digest,
                                                  .size = manifest.bytes.size(),
                                                  .platform = platform}));
  Json& list = document["manifests"] = Json::array();
  for (const auto& [key, entry] : by_platform) list.push_back(entry);
  return identify_manifest(compact_json(document), base.media_type);
}

}  // namespace

Tagging::Tagging(Registry& registry, Repository repository, Tag tag, std::optional<Platform> platform, bool force)
    : registry_(registry),
      repository_(std::move(repository)),
      tag_(std::move(tag)),
      platform_(std::move(platform)),
      force_(force) {
  read_tag();
}

void Tagging::read_tag() {
  try {
    current_ = registry_.current_manifest(reference());
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::absent) throw;
    current_.reset();
  }
}

std::optional<Digest> Tagging::already_has(const RawManifest& manifest) const {
  if (!current_) return std::nullopt;
  Digest there = current_->digest;
  std::string subject = reference().str();
  if (platform_ && is_index(current_->media_type)) {
    const Index index = parse_index(*current_);
    const auto entry = std::ranges::find(index.manifests, platform_, &Descriptor::platform);
    if (entry == index.manifests.end()) return std::nullopt;
    there = entry->digest;
    subject += " for " + platform_->str();
  }
  const bool same_shape = platform_.has_value() == is_index(current_->media_type);
  if (there == manifest.digest && same_shape) return current_->digest;
  if (force_) return std::nullopt;
  const char* difference = platform_ ? "for all platforms" : "as an index of platforms";
  throw Error(ErrorKind::unresolvable,
              fmt::format("{} exists {}\n  there: {}\n  here:  {}", subject,
                          same_shape ? "with other content" : difference, there.str(), manifest.digest.str()),
              "push a new version, or move the tag with --force");
}

Digest Tagging::add(const RawManifest& manifest) {
  if (!platform_) {
    registry_.put_manifest(repository_, tag_, manifest);
    return manifest.digest;
  }
  registry_.put_manifest(repository_, std::nullopt, manifest);
  // Other platforms may be pushed meanwhile, and a registry cannot compare and swap: read late, and read back.
  for (int attempt = 0; attempt < kMaxAttempts; ++attempt) {
    read_tag();
    if (const auto digest = already_has(manifest)) return *digest;
    registry_.put_manifest(repository_, tag_, index_with(current_, manifest, *platform_));
  }
  throw Error(ErrorKind::unavailable,
              fmt::format("the index of {} keeps losing {}", reference().str(), platform_->str()),
              "push its platforms one after another");
}

}  // namespace stax
