#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "base/reporter.h"
#include "net/backoff.h"
#include "net/http.h"

namespace stax {

class CurlLoop;
class OptionalService;

// Calls block, and any number of threads may make them at once. Nothing starts before the first request.
class HttpClient {
 public:
  // Both must outlive it.
  HttpClient(const Router& router, Reporter& reporter) : router_(router), reporter_(reporter) {}

  // Follows redirects, and returns once the headers are in. Any status is an answer; getting none is an Error of
  // kind `unavailable`. Authorization goes only to the origin of the request's own address.
  // A dropped connection, a stall, or a status that means "not now" starts it over, from the first address.
  [[nodiscard]] HttpResponse send(const HttpRequest& request);
  [[nodiscard]] Backoff backoff_for(const Url& url) const { return Backoff(router_.route(url).retries); }
  // For addresses that the caller can do without. Once one that starts like any of these has stalled, they all fail at
  // once.
  void give_up_after_a_stall(const std::vector<Url>& starts);

 private:
  // Null if the address belongs to none.
  [[nodiscard]] std::shared_ptr<OptionalService> optional_service_at(const Url& url);
  // Both give nothing if the attempt failed and `backoff` has waited for the next.
  [[nodiscard]] std::optional<HttpResponse> follow_redirects(HttpRequest request, Backoff& backoff);
  [[nodiscard]] std::optional<HttpResponse> send_once(HttpRequest request, Backoff& backoff);
  [[nodiscard]] std::shared_ptr<CurlLoop> loop_for(const HttpRequest& request);

  const Router& router_;
  Reporter& reporter_;
  std::mutex mutex_;
  std::shared_ptr<CurlLoop> loop_;
  std::shared_ptr<CurlLoop> bulk_loop_;
  std::map<std::string, std::shared_ptr<OptionalService>> optional_services_;  // by the start of an address
};

struct WholeResponse {
  HttpResponse response;
  std::string bytes;
};

// What `ask` gets, with its body read if it is a success. One that breaks off is asked for anew, and not resumed: it
// may have changed meanwhile.
[[nodiscard]] WholeResponse read_whole(const std::function<HttpResponse()>& ask, Backoff backoff, std::uint64_t limit,
                                       std::string_view what);

// As much of a short body as can be had, for an answer whose status says it all. Reading it frees the connection.
std::string drain(HttpResponse& response);

}  // namespace stax
