#pragma once

#include <atomic>
#include <functional>
#include <string_view>

#include "base/reporter.h"
#include "oci/registry.h"

namespace stax {

// The repository of a build cache. No failure of it fails a run. Any thread may call it.
class CacheRepository {
 public:
  // The registry and the reporter must outlive it.
  CacheRepository(Registry& registry, Repository name, bool pushes, Reporter& reporter);

  [[nodiscard]] Registry& registry() const noexcept { return registry_; }
  [[nodiscard]] const Repository& name() const noexcept { return name_; }
  [[nodiscard]] bool pushes() const noexcept { return pushes_; }

  // Runs `use`, and gives whether that succeeded. What is not there is no failure. An outage gets one warning, and
  // after it nothing more is tried. Any other failure gets a warning that starts with `failure`, such as "could not
  // push zlib to".
  bool attempt(std::string_view failure, const std::function<void()>& use);
  // The same for an upload, which the registry may refuse by denying that the repository exists.
  bool attempt_push(std::string_view what, const std::function<void()>& upload);

 private:
  Registry& registry_;
  Repository name_;
  bool pushes_;
  Reporter& reporter_;
  std::atomic<bool> is_down_ = false;
};

// Gives null if there is no build cache. Most runs never ask.
using CacheRepositoryFinder = std::function<CacheRepository*()>;

// Shows a build cache as a layout that holds the sources of git and archive packages. Each of the layout's repositories
// is the start of a tag there.
class CachedSources final : public Registry {
 public:
  explicit CachedSources(const CacheRepository& cache) : registry_(cache.registry()), name_(cache.name()) {}

  RawManifest manifest(const Reference& reference) override;
  std::unique_ptr<ByteStream> blob(const Repository& repository, const Descriptor& blob) override;
  std::vector<Tag> tags(const Repository& repository) override;
  void put_blob(const Repository& repository, const Descriptor& blob, const BlobOpener& content) override;
  void put_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest) override;

  // Whether the tag is there, with all its layers.
  [[nodiscard]] bool has_whole(const Repository& repository, const Tag& tag);

 private:
  Registry& registry_;
  Repository name_;
};

// An image for a build cache looks like a container's, since some registries take nothing else. It has today's date, by
// which registries clean up. `diff_ids` are the digests of its layers without their compression.
[[nodiscard]] Descriptor put_container_config(Registry& registry, const Repository& repository,
                                              const std::vector<Digest>& diff_ids);

}  // namespace stax
