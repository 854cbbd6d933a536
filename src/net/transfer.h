#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>

#include "net/ca_bundle.h"
#include "net/exchange.h"
#include "net/libcurl.h"

namespace stax {

void expect_curl_success(bool succeeded);

// One request as libcurl sees it. It follows no redirect and verifies TLS, as libcurl does unless told otherwise.
class Transfer {
 public:
  Transfer(const Libcurl& curl, CaBundles& bundles, std::shared_ptr<Exchange> exchange);

  [[nodiscard]] CURL* handle() const noexcept { return handle_.get(); }
  [[nodiscard]] Exchange& exchange() const noexcept { return *exchange_; }

  // What it means that the transfer ended with `code`.
  [[nodiscard]] std::optional<Error> failure(CURLcode code) const;
  [[nodiscard]] bool is_worth_retrying(CURLcode code) const;

 private:
  template <typename Value>
  void set(CURLoption option, Value value) {
    expect_curl_success(curl_.easy_setopt(handle(), option, value) == CURLE_OK);
  }

  void set_connection(const HttpRequest& request);
  void set_roots(const Route& route, CaBundles& bundles);
  void set_client_certificate(const Route& route);
  void set_method(const HttpRequest& request);
  void set_headers(const Headers& headers);
  void add_header(const std::string& line);

  const Libcurl& curl_;
  std::shared_ptr<Exchange> exchange_;
  std::array<char, CURL_ERROR_SIZE> reason_{};
  std::unique_ptr<curl_slist, void (*)(curl_slist*)> headers_{nullptr, curl_.slist_free_all};
  std::unique_ptr<CURL, void (*)(CURL*)> handle_{curl_.easy_init(), curl_.easy_cleanup};
};

}  // namespace stax
