#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "base/reporter.h"
#include "net/http.h"

namespace stax {

class CurlLoop;

// Calls block, and any number of threads may make them at once. Nothing starts before the first request.
class HttpClient {
 public:
  explicit HttpClient(Reporter& reporter) : reporter_(reporter) {}

  // Follows redirects, and returns once the headers are in. Any status is an answer; getting none is an Error of
  // kind `unavailable`. Authorization goes only to the origin of the request's own address.
  [[nodiscard]] HttpResponse send(HttpRequest request);

 private:
  [[nodiscard]] HttpResponse send_once(const HttpRequest& request);
  [[nodiscard]] std::shared_ptr<CurlLoop> loop();

  Reporter& reporter_;
  std::mutex mutex_;
  std::shared_ptr<CurlLoop> loop_;
};

// As much of a short body as can be had, for an answer whose status says it all. Reading it frees the connection.
std::string drain(HttpResponse& response);

}  // namespace stax
