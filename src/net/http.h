#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "base/stream.h"
#include "net/headers.h"
#include "net/url.h"

namespace stax {

struct HttpBody {
  std::uint64_t size = 0;
  // Called on the sender's thread, and again whenever the request has to start over.
  std::function<std::unique_ptr<ByteStream>()> open;

  [[nodiscard]] static HttpBody of(std::string bytes) {
    return {.size = bytes.size(), .open = [bytes = std::move(bytes)] { return std::make_unique<StringStream>(bytes); }};
  }
};

struct HttpTimeouts {
  std::chrono::milliseconds connect = std::chrono::seconds(20);
  // How long a caller waits while no byte moves. A transfer that does move may take any time.
  std::chrono::milliseconds stall = std::chrono::seconds(60);
};

struct HttpRequest {
  std::string method = "GET";
  Url url;
  Headers headers;
  std::optional<HttpBody> body;
  // A large transfer gets an HTTP/1.1 connection to itself, where a slow reader slows the server down. libcurl would
  // hold up to 32 MB for each paused HTTP/2 stream.
  bool bulk = false;
  HttpTimeouts timeouts;

  [[nodiscard]] bool is_read() const { return method == "GET" || method == "HEAD"; }
};

struct HttpResponse {
  Url url;  // where the redirects ended
  int status = 0;
  Headers headers;
  // Arrives while it is read, and throws if it is cut short. Dropping it ends the transfer.
  std::unique_ptr<ByteStream> body;

  [[nodiscard]] bool ok() const noexcept { return status / 100 == 2; }
};

}  // namespace stax
