#include "oci/mirrored_registry.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "oci/verified_blob.h"

namespace stax {

// /tmp is often held in memory, and a layer may be larger than that.
MirroredRegistry::MirroredRegistry(const Environment& environment, Reporter& reporter)
    : reporter_(reporter),
      remote_(environment, reporter),
      scratch_(kOnWindows ? fs::temp_directory_path() : fs::path(environment.get("TMPDIR").value_or("/var/tmp"))) {}

template <typename Read>
auto MirroredRegistry::from_mirrors(const Repository& repository, const Read& read)
    -> std::optional<decltype(read(repository))> {
  for (const Repository& mirror : remote_.settings().mirrors(repository)) {
    if (has_failed(mirror.host())) continue;
    try {
      return read(mirror);
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::local_io) throw;
      if (error.kind() != ErrorKind::absent) pass_over(mirror.host(), error);
    }
  }
  return std::nullopt;
}

RawManifest MirroredRegistry::manifest(const Reference& reference) {
  auto mirrored = from_mirrors(reference.repository, [&](const Repository& mirror) {
    Reference there = reference;
    there.repository = mirror;
    return remote_.manifest(there);
  });
  return mirrored ? std::move(*mirrored) : remote_.manifest(reference);
}

// Bytes that the reader has seen cannot be taken back, so a mirror's are checked before it sees any.
std::unique_ptr<ByteStream> MirroredRegistry::blob(const Repository& repository, const Descriptor& blob) {
  if (blob.data) return remote_.blob(repository, blob);
  auto mirrored = from_mirrors(
      repository, [&](const Repository& mirror) { return verified_blob(*remote_.blob(mirror, blob), blob, scratch_); });
  return mirrored ? std::move(*mirrored) : remote_.blob(repository, blob);
}

// A mirror may list only the tags that it has cached, and a lock must not depend on those.
std::vector<Tag> MirroredRegistry::tags(const Repository& repository) {
  auto mirrored = from_mirrors(repository, [&](const Repository& mirror) { return remote_.tags(mirror); });
  if (!mirrored) return remote_.tags(repository);
  std::set<Tag> all(mirrored->begin(), mirrored->end());
  try {
    std::ranges::move(tags_at_origin(repository), std::inserter(all, all.end()));
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::absent && error.kind() != ErrorKind::unavailable) throw;
    reporter_.warning(fmt::format("only a mirror has listed the tags of {}, and it may lack newer ones: {}",
                                  repository.str(), error.cause()));
  }
  return {all.begin(), all.end()};
}

// A machine that has mirrors often cannot reach the origin, and finding that out takes time.
std::vector<Tag> MirroredRegistry::tags_at_origin(const Repository& repository) {
  std::unique_lock lock(mutex_);
  if (const auto outage = origin_outages_.find(repository.host()); outage != origin_outages_.end())
    throw Error(ErrorKind::unavailable, outage->second);
  lock.unlock();
  try {
    return remote_.tags(repository);
  } catch (const Error& error) {
    lock.lock();
    if (error.kind() == ErrorKind::unavailable) origin_outages_.emplace(repository.host(), error.cause());
    throw;
  }
}

std::optional<RawManifest> MirroredRegistry::find_tagged(const Repository& repository, const Tag& tag) {
  return remote_.find_tagged(repository, tag);
}

std::optional<std::vector<Descriptor>> MirroredRegistry::referrers(const Repository& repository,
                                                                   const Digest& subject) {
  auto mirrored =
      from_mirrors(repository, [&](const Repository& mirror) { return remote_.referrers(mirror, subject); });
  return mirrored ? std::move(*mirrored) : remote_.referrers(repository, subject);
}

void MirroredRegistry::put_blob(const Repository& repository, const Descriptor& blob, const BlobOpener& content) {
  remote_.put_blob(repository, blob, content);
}

bool MirroredRegistry::mount_blob(const Repository& repository, const Descriptor& blob, const Repository& from) {
  return remote_.mount_blob(repository, blob, from);
}

void MirroredRegistry::put_manifest(const Repository& repository, const std::optional<Tag>& tag,
                                    const RawManifest& manifest) {
  remote_.put_manifest(repository, tag, manifest);
}

bool MirroredRegistry::has_failed(const std::string& host) {
  const std::scoped_lock lock(mutex_);
  return failed_.contains(host);
}

void MirroredRegistry::pass_over(const std::string& host, const Error& error) {
  const std::scoped_lock lock(mutex_);
  if (failed_.insert(host).second) reporter_.warning(fmt::format("passing over the mirror {}: {}", host, error.what()));
}

}  // namespace stax
