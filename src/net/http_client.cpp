#include "net/http_client.h"

#include <fmt/core.h>

#include "net/curl_loop.h"

namespace stax {

// Remembers the first stall. Any thread may call it.
class OptionalService {
 public:
  void note_stall(const Error& error) {
    const std::scoped_lock lock(mutex_);
    if (!stall_) stall_ = error;
  }

  void throw_if_stalled() {
    const std::scoped_lock lock(mutex_);
    if (stall_) throw Error(*stall_);
  }

 private:
  std::mutex mutex_;
  std::optional<Error> stall_;
};

namespace {

constexpr int kMaxRedirects = 10;
constexpr std::size_t kMaxDrainedBytes = std::size_t{64} << 10U;

// The caller's hold on a transfer. It keeps the loop alive, so a body may outlive its client.
class ResponseBody final : public ByteStream {
 public:
  ResponseBody(std::shared_ptr<CurlLoop> loop, const HttpRequest& request, std::shared_ptr<OptionalService> service)
      : loop_(std::move(loop)), exchange_(loop_->start(request)), service_(std::move(service)) {}
  ResponseBody(const ResponseBody&) = delete;
  ResponseBody& operator=(const ResponseBody&) = delete;
  ~ResponseBody() override { exchange_->cancel(); }

  [[nodiscard]] HttpResponse await_response() try { return exchange_->await_response(); } catch (const Error& error) {
    note_failure(error);
    throw;
  }

  [[nodiscard]] bool is_worth_retrying() { return exchange_->is_worth_retrying(); }

  std::string_view next() override try {
    exchange_->read(piece_);
    return piece_;
  } catch (const Error& error) {
    note_failure(error);
    throw;
  }

 private:
  void note_failure(const Error& error) const {
    if (service_ && exchange_->has_stalled()) service_->note_stall(error);
  }

  std::shared_ptr<CurlLoop> loop_;
  std::shared_ptr<Exchange> exchange_;
  std::shared_ptr<OptionalService> service_;
  std::string piece_;
};

bool is_redirect(const HttpRequest& request, const HttpResponse& response) {
  const int status = response.status;
  // 303 asks for a GET, whose success would say nothing about a write.
  const bool repeats =
      status == 301 || status == 302 || status == 307 || status == 308 || (status == 303 && request.is_read());
  return request.follows_redirects && repeats && !response.headers.get("location").empty();
}

void redirect(HttpRequest& request, std::string_view location) {
  Url target = request.url.resolve(location);
  if (!request.url.may_lead_to(target)) {
    throw Error(ErrorKind::unavailable,
                fmt::format("{} redirects to plain HTTP at {}", request.url.authority(), target.authority()),
                "have the server redirect to an https address");
  }
  if (target.origin() != request.url.origin()) request.headers.erase("authorization");
  if (!request.sent_by) request.sent_by = request.url;
  request.url = std::move(target);
}

}  // namespace

HttpResponse HttpClient::send(const HttpRequest& request) {
  Backoff backoff = request.is_retried ? backoff_for(request.url) : Backoff(0);
  while (true) {
    if (auto response = follow_redirects(request, backoff)) return std::move(*response);
  }
}

std::optional<HttpResponse> HttpClient::follow_redirects(HttpRequest request, Backoff& backoff) {
  const std::string first = request.url.redacted();
  for (int redirects = 0; redirects <= kMaxRedirects; ++redirects) {
    auto response = send_once(request, backoff);
    if (!response || !is_redirect(request, *response)) return response;
    drain(*response);
    redirect(request, response->headers.get("location"));
  }
  throw Error(ErrorKind::unavailable, fmt::format("{} redirects more than {} times", first, kMaxRedirects),
              "check the server, and any proxy in front of it, for a redirect loop");
}

std::optional<HttpResponse> HttpClient::send_once(HttpRequest request, Backoff& backoff) {
  request.route = router_.route(request.url);
  if (request.sent_by && request.sent_by->origin() != request.url.origin()) {
    const std::string inherited = router_.route(*request.sent_by).extra_roots;
    if (!inherited.empty()) request.route.extra_roots += '\n' + inherited;
  }
  const auto report = [&](std::string_view outcome) {
    reporter_.detail(fmt::format("{} {} -> {}", request.method, request.url.redacted(), outcome));
  };
  const std::shared_ptr<OptionalService> service = optional_service_at(request.sent_by.value_or(request.url));
  if (service) service->throw_if_stalled();
  auto body = std::make_unique<ResponseBody>(loop_for(request), request, service);
  try {
    HttpResponse response = body->await_response();
    report(std::to_string(response.status));
    if (response.means_not_now() && backoff.wait(parse_retry_after(response.headers.get("retry-after")))) {
      return std::nullopt;
    }
    response.body = std::move(body);
    return response;
  } catch (const Error& error) {
    report("no answer");
    if (error.kind() == ErrorKind::unavailable && body->is_worth_retrying() && backoff.wait()) return std::nullopt;
    throw;
  }
}

void HttpClient::give_up_after_a_stall(const std::vector<Url>& starts) {
  const std::scoped_lock lock(mutex_);
  const auto service = std::make_shared<OptionalService>();
  for (const Url& start : starts) optional_services_.emplace(start.str(), service);
}

std::shared_ptr<OptionalService> HttpClient::optional_service_at(const Url& url) {
  const std::scoped_lock lock(mutex_);
  for (const auto& [start, service] : optional_services_) {
    if (url.str().starts_with(start)) return service;
  }
  return nullptr;
}

// Once a server has answered in HTTP/1.1, libcurl stops sharing an HTTP/2 connection to it. So those are kept apart.
std::shared_ptr<CurlLoop> HttpClient::loop_for(const HttpRequest& request) {
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<CurlLoop>& loop = request.bulk && request.url.is_https() ? bulk_loop_ : loop_;
  if (!loop) loop = std::make_shared<CurlLoop>();
  return loop;
}

WholeResponse read_whole(const std::function<HttpResponse()>& ask, Backoff backoff, std::uint64_t limit,
                         std::string_view what) {
  while (true) {
    HttpResponse response = ask();
    if (!response.ok()) return {.response = std::move(response)};
    try {
      std::string bytes = read_all(*response.body, limit, what);
      return {.response = std::move(response), .bytes = std::move(bytes)};
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::unavailable || !backoff.wait()) throw;
    }
  }
}

std::string drain(HttpResponse& response) {
  std::string text;
  try {
    while (text.size() < kMaxDrainedBytes) {
      const std::string_view piece = response.body->next();
      if (piece.empty()) break;
      text += piece;
    }
  } catch (const Error&) {
    // The status stands, whatever became of the body.
  }
  return text;
}

}  // namespace stax
