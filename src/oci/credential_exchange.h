#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "net/http_client.h"
#include "oci/credentials.h"
#include "oci/refusal.h"

namespace stax {

// What a request needs leave for.
struct Scope {
  Url registry;
  std::string host;  // as users write it, which is the key for credentials; for a mirror, its own
  std::string path;  // of the repository; empty for the registry as such
  Access access = Access::pull;
  std::optional<std::string> mount_from;  // another repository's path, which the request reads

  // In the words of a token service.
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] Url endpoint(std::string_view kind, std::string_view name) const;
};

struct BearerToken {
  std::string text;
  std::chrono::steady_clock::time_point expiry;
};

// Trades credentials, which may be empty, for a token at the realm that a Bearer challenge names.
[[nodiscard]] BearerToken fetch_token(HttpClient& http, const Scope& scope, const Challenge& challenge,
                                      const Credentials& credentials);

// Blanks the secrets in the body of a failure, since a server may echo them and stax quotes its words.
void conceal(HttpResponse& failure, const Credentials& credentials, std::string_view token = {});

}  // namespace stax
