#pragma once

#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "base/environment.h"
#include "net/http_client.h"
#include "oci/credential_exchange.h"
#include "oci/credential_finder.h"

namespace stax {

// Answers the challenges of registries. It looks for a host's credentials only once that host has asked for some.
// Any number of threads may use it at once.
class Authenticator {
 public:
  // Both must outlive it.
  Authenticator(HttpClient& http, const Environment& environment) : http_(http), credentials_(environment) {}

  // Answers one 401; a second is returned. A request to another origin than the scope's is sent as it is.
  [[nodiscard]] HttpResponse send(HttpRequest request, const Scope& scope);

 private:
  // One fetch of a token, under way or done. All who need it share it.
  using Grant = std::shared_ptr<const std::shared_future<BearerToken>>;

  // What a request was last sent with.
  struct Proof {
    Credentials credentials;
    Grant grant;
  };

  // Returns whether the request now has something that it has not been refused with.
  bool authorize(HttpRequest& request, const Scope& scope, const Challenge& challenge, Proof& proof);
  [[nodiscard]] std::optional<Challenge> known_challenge(const Scope& scope);
  void remember(const Scope& scope, Challenge challenge);
  // Never the proof's own grant, which has been refused.
  [[nodiscard]] Grant grant(const Scope& scope, const Challenge& challenge, const Proof& proof);

  HttpClient& http_;
  CredentialFinder credentials_;
  std::mutex mutex_;
  std::map<std::string, Challenge> challenges_;                               // by origin
  std::map<std::pair<std::string, std::vector<std::string>>, Grant> grants_;  // by origin and scope
  // Kept, so that no thread frees an exception that another has read: ThreadSanitizer cannot see that this is safe.
  std::vector<Grant> failed_grants_;
};

}  // namespace stax
