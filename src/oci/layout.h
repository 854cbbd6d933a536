#pragma once

#include <mutex>

#include "base/file.h"
#include "oci/layout_index.h"
#include "oci/registry.h"

namespace stax {

// An OCI image layout that stands in for every registry: its index names manifests by "repository:tag".
// The folder appears with the first write. Other processes may write to it meanwhile, but the tags are read once,
// and again only when this one writes tags.
class Layout final : public Registry {
 public:
  explicit Layout(fs::path folder) : folder_(std::move(folder)) {}

  RawManifest manifest(const Reference& reference) override;
  std::unique_ptr<ByteStream> blob(const Repository& repository, const Descriptor& blob) override;
  std::vector<Tag> tags(const Repository& repository) override;
  void put_blob(const Repository& repository, const Descriptor& blob, const BlobOpener& content) override;
  void put_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest) override;
  void update_tag(const Repository& repository, const Tag& tag, const TagUpdate& update) override;
  void batch(const std::function<void()>& writes) override;

 private:
  void write_index(const LayoutTags& changed) const;
  void reset_tags(std::optional<LayoutTags> batch);
  [[nodiscard]] const LayoutTags& known_tags();  // with `tags_mutex_` held
  [[nodiscard]] Descriptor find_tag(const Reference& reference);
  [[nodiscard]] fs::path blob_path(const Digest& digest) const;
  [[nodiscard]] Error missing(std::string_view what) const;

  fs::path folder_;
  std::recursive_mutex batch_mutex_;
  std::mutex tags_mutex_;
  std::optional<LayoutTags> tags_;   // those of the index and of the batch, once they are asked for
  std::optional<LayoutTags> batch_;  // those that the batch under way has set
};

}  // namespace stax
