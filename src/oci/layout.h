#pragma once

#include <map>
#include <mutex>

#include "base/file.h"
#include "oci/registry.h"

namespace stax {

// An OCI image layout that stands in for every registry: its index names manifests by "repository:tag".
// The folder appears with the first write. Other processes may write to it meanwhile, but the tags are read once,
// and again only when this one moves a tag.
class Layout final : public Registry {
 public:
  explicit Layout(fs::path folder) : folder_(std::move(folder)) {}

  RawManifest manifest(const Reference& reference) override;
  std::unique_ptr<ByteStream> blob(const Repository& repository, const Descriptor& blob) override;
  std::vector<Tag> tags(const Repository& repository) override;
  void put_blob(const Repository& repository, const Descriptor& blob, const BlobOpener& content) override;
  void put_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest) override;
  void update_tag(const Repository& repository, const Tag& tag, const TagUpdate& update) override;

 private:
  using Catalogue = std::map<Repository, std::map<Tag, Descriptor>>;

  [[nodiscard]] FileLock lock_for_writing() const;
  void write_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest);
  void forget_tags();
  [[nodiscard]] std::shared_ptr<const Catalogue> catalogue();
  [[nodiscard]] Descriptor find_tag(const Reference& reference);
  [[nodiscard]] fs::path blob_path(const Digest& digest) const;
  [[nodiscard]] Error missing(std::string_view what) const;

  fs::path folder_;
  std::mutex mutex_;
  std::shared_ptr<const Catalogue> catalogue_;
};

}  // namespace stax
