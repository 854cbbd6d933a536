#pragma once

#include <string>
#include <string_view>

namespace stax {

// An absolute http or https address without a user name. libcurl parses it, so that what is checked here is what it
// will connect to. Addresses mostly come from servers, so a bad one is an Error of kind `unavailable`.
class Url {
 public:
  [[nodiscard]] static Url parse(std::string_view text);
  // Where a link on this page leads; it may be relative.
  [[nodiscard]] Url resolve(std::string_view link) const;
  // Keeps the query that is there.
  [[nodiscard]] Url with_parameter(std::string_view name, std::string_view value) const;

  // The query may be a signature: only redacted() is fit to print.
  [[nodiscard]] std::string str() const;
  [[nodiscard]] std::string redacted() const;

  [[nodiscard]] const std::string& authority() const noexcept { return authority_; }  // host[:port]
  [[nodiscard]] std::string origin() const;
  [[nodiscard]] bool is_https() const noexcept { return scheme_ == "https"; }
  [[nodiscard]] bool is_loopback() const;
  // Whether this server may send us on to `next`: never to plain HTTP from TLS, or from this machine to another.
  [[nodiscard]] bool may_lead_to(const Url& next) const;

 private:
  Url() = default;
  [[nodiscard]] static Url locate(std::string_view base, std::string_view link);

  std::string scheme_;
  std::string host_;
  std::string authority_;
  std::string path_;
  std::string query_;
};

[[nodiscard]] std::string percent_encode(std::string_view text);

}  // namespace stax
