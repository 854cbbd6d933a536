#pragma once

#include "base/environment.h"
#include "base/reporter.h"
#include "net/http_client.h"
#include "oci/authenticator.h"
#include "oci/registry.h"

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
  void put_manifest(const Repository& repository, const std::optional<Tag>& tag, const RawManifest& manifest) override;

 private:
  // Throws unless the answer is a success; `action` completes "cannot …".
  [[nodiscard]] HttpResponse ask(HttpRequest request, const Scope& scope, std::string_view action);

  HttpClient http_;
  Authenticator authenticator_;
};

// Where a repository's registry answers: over TLS, unless it is on this machine.
[[nodiscard]] Url registry_address(const Repository& repository);

}  // namespace stax
