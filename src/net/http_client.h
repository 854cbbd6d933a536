#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "base/reporter.h"
#include "net/http.h"

namespace stax {

class Backoff;
class CurlLoop;

// Calls block, and any number of threads may make them at once. Nothing starts before the first request.
class HttpClient {
 public:
  // Both must outlive it.
  HttpClient(const Router& router, Reporter& reporter) : router_(router), reporter_(reporter) {}

  // Follows redirects, and returns once the headers are in. Any status is an answer; getting none is an Error of
  // kind `unavailable`. Authorization goes only to the origin of the request's own address.
  // A dropped connection, a stall, or a status that means "not now" starts it over, from the first address.
  [[nodiscard]] HttpResponse send(const HttpRequest& request);

 private:
  // Both give nothing if the attempt failed and `backoff` has waited for the next.
  [[nodiscard]] std::optional<HttpResponse> follow_redirects(HttpRequest request, Backoff& backoff);
  [[nodiscard]] std::optional<HttpResponse> send_once(HttpRequest request, Backoff& backoff);
  [[nodiscard]] std::shared_ptr<CurlLoop> loop_for(const HttpRequest& request);

  const Router& router_;
  Reporter& reporter_;
  std::mutex mutex_;
  std::shared_ptr<CurlLoop> loop_;
  std::shared_ptr<CurlLoop> bulk_loop_;
};

// As much of a short body as can be had, for an answer whose status says it all. Reading it frees the connection.
std::string drain(HttpResponse& response);

}  // namespace stax
