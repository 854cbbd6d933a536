#pragma once

#include "base/environment.h"
#include "base/reporter.h"
#include "net/http_client.h"
#include "oci/authenticator.h"
#include "oci/registry.h"
#include "oci/registry_settings.h"

namespace stax {

// The registries on the network, through the OCI distribution API. It costs nothing until the first request.
class RemoteRegistry final : public Registry {
 public:
  // Both must outlive it.
  RemoteRegistry(const Environment& environment, Reporter& reporter);

  RawManifest manifest(const Reference& reference) override;
  std::unique_ptr<ByteStream> blob(const Repository& repository, const Descriptor& blob) override;
  std::vector<Tag> tags(const Repository& repository) override;
  std::optional<RawManifest> find_tagged(const Repository& repository, const Tag& tag) override;
  std::optional<std::vector<Descriptor>> referrers(const Repository& repository, const Digest& subject) override;
  void treat_as_optional(const Repository& repository) override;
  bool has_blob(const Repository& repository, const Descriptor& blob) override;
  void put_blob(const Repository& repository, const Descriptor& blob, const BlobOpener& content) override;
  bool mount_blob(const Repository& repository, const Descriptor& blob, const Repository& from) override;
  void put_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest) override;

  [[nodiscard]] const RegistrySettings& settings() const noexcept { return settings_; }

 private:
  [[nodiscard]] Scope scope_of(const Repository& repository, Access access) const;
  // Throws unless the answer is a success; `action` completes "cannot …".
  [[nodiscard]] HttpResponse ask(const HttpRequest& request, const Scope& scope, std::string_view action);
  [[nodiscard]] WholeResponse ask_whole(const HttpRequest& request, const Scope& scope, std::string_view action,
                                        std::uint64_t limit, std::string_view what);
  // Any status is an answer. Only that of a success has its body read.
  [[nodiscard]] WholeResponse try_whole(const HttpRequest& request, const Scope& scope, std::string_view what);
  [[nodiscard]] bool is_unlisted(const Repository& repository, const Tag& tag);

  RegistrySettings settings_;
  HttpClient http_;
  Authenticator authenticator_;
};

}  // namespace stax
