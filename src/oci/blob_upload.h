#pragma once

#include <optional>
#include <string>

#include "oci/authenticator.h"
#include "oci/registry.h"

namespace stax {

// A blob above this size gets a connection to itself.
inline constexpr std::uint64_t kBulkBytes = std::uint64_t{1} << 20U;

// Gives one repository a blob. It goes in one request, which all registries take, unless that is refused as too large.
class BlobUpload {
 public:
  // All three must outlive it.
  BlobUpload(Authenticator& authenticator, const Scope& scope, const Descriptor& blob);

  // Does nothing if the blob is there already.
  void send(const BlobOpener& content, Backoff backoff);
  // From the scope's `mount_from`.
  [[nodiscard]] bool mount();

 private:
  struct Session {
    Url address;
    std::uint64_t least_chunk = 0;
  };

  [[nodiscard]] bool has_arrived();
  [[nodiscard]] Session open_session();
  // These give the answer that ended the attempt.
  [[nodiscard]] HttpResponse send_whole(const Url& address, const BlobOpener& content);
  [[nodiscard]] HttpResponse send_chunks(Url address, const BlobOpener& content);
  // Whether there is a smaller size to try.
  [[nodiscard]] bool shrink_chunks(std::uint64_t least);
  [[nodiscard]] HttpRequest request_to(Url url, std::string method, HttpBody body) const;

  Authenticator& authenticator_;
  const Scope& scope_;
  const Descriptor& blob_;
  std::string action_;
  std::optional<std::uint64_t> chunk_size_;
};

}  // namespace stax
