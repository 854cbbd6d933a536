#pragma once

#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <tuple>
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
  // All three must outlive it.
  Authenticator(HttpClient& http, const Environment& environment, Reporter& reporter)
      : http_(http), reporter_(reporter), credentials_(environment) {}

  // Answers one 401; a second is returned. A request to another origin than the scope's is sent as it is.
  // A pull that is refused with a login is tried without, since a public repository needs none.
  [[nodiscard]] HttpResponse send(const HttpRequest& request, const Scope& scope);

 private:
  // One fetch of a token, under way or done. All who need it share it.
  using Grant = std::shared_ptr<const std::shared_future<BearerToken>>;

  // What a request was last sent with.
  struct Proof {
    bool is_anonymous = false;  // whatever credentials there are
    Credentials credentials;
    Grant grant;
  };

  [[nodiscard]] HttpResponse send_with(Proof& proof, HttpRequest request, const Scope& scope);
  // Nothing unless that does better than the login.
  [[nodiscard]] std::optional<HttpResponse> send_in_place_of(const Credentials& refused, const HttpRequest& request,
                                                             const Scope& scope);
  [[nodiscard]] bool needs_no_login(const Scope& scope);
  // Returns whether the request now has something that it has not been refused with.
  bool authorize(HttpRequest& request, const Scope& scope, const Challenge& challenge, Proof& proof);
  [[nodiscard]] std::optional<Challenge> known_challenge(const Scope& scope);
  void remember(const Scope& scope, Challenge challenge);
  // Never the proof's own grant, which has been refused.
  [[nodiscard]] Grant grant(const Scope& scope, const Challenge& challenge, const Proof& proof);

  HttpClient& http_;
  Reporter& reporter_;
  CredentialFinder credentials_;
  std::mutex mutex_;
  std::map<std::string, Challenge> challenges_;                                      // by origin
  std::map<std::tuple<std::string, std::vector<std::string>, bool>, Grant> grants_;  // by origin, scope and anonymity
  std::map<std::string, std::set<std::string>> read_anonymously_;                    // paths, by host
  // Kept, so that no thread frees an exception that another has read: ThreadSanitizer cannot see that this is safe.
  std::vector<Grant> failed_grants_;
};

}  // namespace stax
