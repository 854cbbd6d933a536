#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "base/stream.h"
#include "net/headers.h"
#include "net/route.h"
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

struct HttpRequest {
  std::string method = "GET";
  Url url;
  Headers headers;
  std::optional<HttpBody> body;
  // A large transfer gets an HTTP/1.1 connection to itself, where a slow reader slows the server down. libcurl would
  // hold up to 32 MB for each paused HTTP/2 stream.
  bool bulk = false;
  bool is_retried = true;         // false where the caller has to find out first what became of an attempt
  bool follows_redirects = true;  // false for a body that no other host may see
  // The server that sent us here. The authorities trusted for it are trusted here too; its client certificate stays.
  std::optional<Url> sent_by;
  Route route;  // HttpClient fills it in

  [[nodiscard]] bool is_read() const { return method == "GET" || method == "HEAD"; }
};

struct HttpResponse {
  Url url;  // where the redirects ended
  int status = 0;
  Headers headers;
  // Arrives while it is read, and throws if it is cut short. Dropping it ends the transfer.
  std::unique_ptr<ByteStream> body;
  std::string login;  // of a refusal: where the credentials came from, if any were sent

  [[nodiscard]] bool ok() const noexcept { return status / 100 == 2; }
  [[nodiscard]] bool means_not_now() const noexcept {
    return status == 408 || status == 429 || (status >= 500 && status != 501 && status != 505);
  }
};

}  // namespace stax
