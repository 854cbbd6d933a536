#pragma once

#include "base/environment.h"
#include "base/reporter.h"
#include "net/backoff.h"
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
  void put_blob(const Repository& repository, const Descriptor& blob, const BlobOpener& content) override;
  bool mount_blob(const Repository& repository, const Descriptor& blob, const Repository& from) override;
  void put_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest) override;

  [[nodiscard]] const RegistrySettings& settings() const noexcept { return settings_; }

 private:
  struct Document {
    HttpResponse response;
    std::string bytes;
  };

  [[nodiscard]] Scope scope_of(const Repository& repository, Access access) const;
  [[nodiscard]] Backoff backoff_for(const Scope& scope) const;
  // Throws unless the answer is a success; `action` completes "cannot …".
  [[nodiscard]] HttpResponse ask(HttpRequest request, const Scope& scope, std::string_view action);
  // As ask(), with the body read. One that breaks off is fetched anew, not resumed: it may have changed meanwhile.
  [[nodiscard]] Document ask_whole(const HttpRequest& request, const Scope& scope, std::string_view action,
                                   std::uint64_t limit, std::string_view what);
  [[nodiscard]] HttpResponse upload(const Scope& scope, const Descriptor& blob, const BlobOpener& content,
                                    std::string_view action);

  RegistrySettings settings_;
  HttpClient http_;
  Authenticator authenticator_;
};

}  // namespace stax
