#pragma once

#include <map>
#include <mutex>
#include <set>
#include <string>

#include "oci/remote_registry.h"

namespace stax {

// The registries on the network, read through the mirrors that this machine has for them. Writes go to the origin.
// A mirror is asked under its own name, and so gets its own credentials and TLS settings, never the origin's.
class MirroredRegistry final : public Registry {
 public:
  // Both must outlive it.
  MirroredRegistry(const Environment& environment, Reporter& reporter);

  RawManifest manifest(const Reference& reference) override;
  std::unique_ptr<ByteStream> blob(const Repository& repository, const Descriptor& blob) override;
  std::vector<Tag> tags(const Repository& repository) override;
  std::optional<RawManifest> find_tagged(const Repository& repository, const Tag& tag) override;
  std::optional<std::vector<Descriptor>> referrers(const Repository& repository, const Digest& subject) override;
  Registry& origin() override { return remote_; }
  [[nodiscard]] bool has_mirrors(const Repository& repository) const override {
    return !remote_.settings().mirrors(repository).empty();
  }
  void treat_as_optional(const Repository& repository) override { remote_.treat_as_optional(repository); }
  bool has_blob(const Repository& repository, const Descriptor& blob) override {
    return remote_.has_blob(repository, blob);
  }
  void put_blob(const Repository& repository, const Descriptor& blob, const BlobOpener& content) override;
  bool mount_blob(const Repository& repository, const Descriptor& blob, const Repository& from) override;
  void put_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest) override;

 private:
  // What `read` gets from the first mirror that can serve it.
  template <typename Read>
  [[nodiscard]] auto from_mirrors(const Repository& repository, const Read& read)
      -> std::optional<decltype(read(repository))>;
  [[nodiscard]] std::vector<Tag> tags_at_origin(const Repository& repository);
  [[nodiscard]] bool has_failed(const std::string& host);
  void pass_over(const std::string& host, const Error& error);

  Reporter& reporter_;
  RemoteRegistry remote_;
  fs::path scratch_;
  std::mutex mutex_;
  std::set<std::string> failed_;
  std::map<std::string, std::string> origin_outages_;  // their causes, by host
};

}  // namespace stax
