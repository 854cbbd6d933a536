#include "publish/tagging.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "oci/descriptor_json.h"
#include "oci/image.h"

namespace stax {
namespace {

// A reader needs the manifests of all platforms, and Docker Hub counts each that it has to fetch as a pull.
constexpr std::size_t kMaxInlinedManifestBytes = std::size_t{12} << 10U;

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
  // No artifactType and no `data` in the entry: skopeo 1.9 drops them, and so changes the digest of the index.
  Descriptor added = descriptor_of(manifest);
  added.platform = platform;
  if (added.size <= kMaxInlinedManifestBytes) added.annotations.emplace(annotation::kStaxManifest, manifest.bytes);
  by_platform.emplace(platform, write_descriptor(added));
  Json& list = document["manifests"] = Json::array();
  for (const auto& [key, entry] : by_platform) list.push_back(entry);
  return identify_manifest(compact_json(document), base.media_type);
}

}  // namespace

Tagging::Tagging(Registry& registry, Repository repository, Tag tag, std::vector<PlatformManifest> builds, bool force)
    : registry_(registry),
      repository_(std::move(repository)),
      tag_(std::move(tag)),
      builds_(std::move(builds)),
      force_(force) {}

bool Tagging::is_in(const RawManifest& current, const PlatformManifest& build) const {
  const auto& [platform, manifest] = build;
  Digest there = current.digest;
  std::string subject = name();
  if (platform && is_index(current.media_type)) {
    const Index index = parse_index(current);
    const auto entry = std::ranges::find(index.manifests, platform, &Descriptor::platform);
    if (entry == index.manifests.end()) return false;
    there = entry->digest;
    subject += " for " + platform->str();
  }
  const bool same_shape = platform.has_value() == is_index(current.media_type);
  if (there == manifest.digest && same_shape) return true;
  if (force_) return false;
  const char* difference = platform ? "for all platforms" : "as an index of platforms";
  throw Error(ErrorKind::unresolvable,
              fmt::format("{} exists {}\n  there: {}\n  here:  {}", subject,
                          same_shape ? "with other content" : difference, there.str(), manifest.digest.str()),
              "push a new version, or move the tag with --force");
}

std::optional<RawManifest> Tagging::replacement_for(const std::optional<RawManifest>& current) const {
  std::optional<RawManifest> wanted;
  for (const PlatformManifest& build : builds_) {
    if (current && is_in(*current, build)) continue;
    wanted = build.platform ? index_with(wanted ? wanted : current, build.manifest, *build.platform) : build.manifest;
  }
  return wanted;
}

std::optional<Digest> Tagging::already_has() const try {
  const auto current = registry_.find_tagged(repository_, tag_);
  return replacement_for(current) || !current ? std::nullopt : std::optional(current->digest);
} catch (const Error& error) {
  if (error.kind() != ErrorKind::absent) throw;
  return std::nullopt;  // a repository that the upload creates may be readable then
}

Digest Tagging::add() const {
  std::optional<Digest> digest;
  const TagUpdate update = [&](const std::optional<RawManifest>& current) {
    auto wanted = replacement_for(current);
    digest = (wanted ? wanted : current).value().digest;
    return wanted;
  };
  const auto replace = [&](const std::optional<RawManifest>& current) {
    if (const auto wanted = update(current)) registry_.put_manifest(repository_, tag_, *wanted);
  };
  for (const auto& [platform, manifest] : builds_) {
    if (platform) registry_.put_manifest(repository_, std::nullopt, manifest);
  }
  try {
    if (builds_.front().platform) {
      registry_.update_tag(repository_, tag_, update);
    } else {
      replace(registry_.find_tagged(repository_, tag_));
    }
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::absent) throw;
    if (!force_) {
      throw Error(ErrorKind::unresolvable,
                  fmt::format("stax cannot tell whether a push would overwrite {}: {}", name(), error.cause()),
                  "log in as a user who may also read this repository, or replace all that the tag has with --force");
    }
    replace(std::nullopt);
  }
  return digest.value();
}

}  // namespace stax
