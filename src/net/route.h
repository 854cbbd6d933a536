#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "base/environment.h"
#include "net/url.h"

namespace stax {

struct HttpTimeouts {
  std::chrono::milliseconds connect = std::chrono::seconds(20);
  // How long a caller waits while no byte moves. A transfer that does move may take any time.
  std::chrono::milliseconds stall = std::chrono::seconds(60);
};

// The paths of two PEM files, which may be the same one.
struct ClientCertificate {
  std::string certificate;
  std::string key;
};

// How to reach one server, and whom to trust there. What is empty is left to the system, or unused.
struct Route {
  std::string proxy;  // may hold a password
  std::string no_proxy;
  std::string roots_file;
  std::string roots_folder;
  std::string extra_roots;  // PEM text, trusted beside the roots
  std::optional<ClientCertificate> client;
  HttpTimeouts timeouts;
  int retries = 4;
};

// Any thread may ask it.
class Router {
 public:
  virtual ~Router() = default;

  [[nodiscard]] virtual Route route(const Url& url) const = 0;
};

// The proxy and the roots that the curl command would take from these variables.
[[nodiscard]] Route route_from(const Environment& environment, const Url& url);

}  // namespace stax
