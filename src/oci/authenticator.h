#pragma once

#include <chrono>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "base/environment.h"
#include "net/http_client.h"
#include "oci/refusal.h"

namespace stax {

// What a request needs leave for.
struct Scope {
  Url registry;
  std::string host;  // as users write it, which is the key for credentials; for a mirror, its own
  std::string path;  // of the repository
  Access access = Access::pull;
  std::optional<std::string> mount_from;  // another repository's path, which the request reads

  [[nodiscard]] std::string str() const;
};

// Sends requests with the bearer tokens that registries ask for. Any number of threads may use it at once.
class Authenticator {
 public:
  Authenticator(HttpClient& http, const Environment& environment) : http_(http), environment_(environment) {}

  // Answers one 401 with a new token; a second is returned. A request to another origin than the scope's gets none.
  [[nodiscard]] HttpResponse send(HttpRequest request, const Scope& scope);

 private:
  struct Token {
    std::string text;
    std::chrono::steady_clock::time_point expiry;
  };
  // One fetch of a token, under way or done. All who need it share it.
  using Grant = std::shared_ptr<const std::shared_future<Token>>;

  [[nodiscard]] std::optional<Challenge> known_challenge(const Scope& scope);
  void remember(const Scope& scope, Challenge challenge);
  [[nodiscard]] Grant grant(const Scope& scope, const Challenge& challenge, const Grant& refused);
  [[nodiscard]] Token fetch_token(const Scope& scope, const Challenge& challenge);

  HttpClient& http_;
  const Environment& environment_;
  std::mutex mutex_;
  std::map<std::string, Challenge> challenges_;                  // by origin
  std::map<std::pair<std::string, std::string>, Grant> grants_;  // by origin and scope
};

}  // namespace stax
