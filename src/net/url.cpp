#include "net/url.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>
#include <memory>

#include "base/os.h"
#include "base/text.h"
#include "net/libcurl.h"

namespace stax {
namespace {

class UrlParser {
 public:
  [[nodiscard]] bool navigate(std::string_view text) {
    return url_ && std::ranges::none_of(text, is_control) &&
           curl_.url_set(url_.get(), CURLUPART_URL, std::string(text).c_str(), CURLU_DISALLOW_USER) == CURLUE_OK;
  }

  [[nodiscard]] std::string part(CURLUPart which) const {
    char* text = nullptr;
    if (curl_.url_get(url_.get(), which, &text, CURLU_NO_DEFAULT_PORT) != CURLUE_OK) return {};
    const std::unique_ptr<char, void (*)(void*)> owner(text, curl_.free);
    return text;
  }

 private:
  Libcurl curl_;
  std::unique_ptr<CURLU, void (*)(CURLU*)> url_{curl_.url(), curl_.url_cleanup};
};

// Does not quote the address: in one that cannot be parsed, there is no telling which part is secret.
Error bad_address() {
  return {ErrorKind::unavailable, "an address is malformed, holds a user name, or is neither http nor https",
          "check the server's configuration"};
}

}  // namespace

Url Url::parse(std::string_view text) { return locate({}, text); }

Url Url::resolve(std::string_view link) const {
  try {
    return locate(str(), link);
  } catch (const Error& error) {
    throw error.within(fmt::format("in the answer from {}", redacted()));
  }
}

Url Url::locate(std::string_view base, std::string_view link) {
  UrlParser parser;
  if ((!base.empty() && !parser.navigate(base)) || !parser.navigate(link)) throw bad_address();

  Url url;
  url.scheme_ = parser.part(CURLUPART_SCHEME);
  if (url.scheme_ != "http" && url.scheme_ != "https") throw bad_address();
  url.host_ = to_lower(parser.part(CURLUPART_HOST));
  const std::string port = parser.part(CURLUPART_PORT);
  url.authority_ = port.empty() ? url.host_ : url.host_ + ':' + port;
  url.path_ = parser.part(CURLUPART_PATH);
  url.query_ = parser.part(CURLUPART_QUERY);
  return url;
}

Url Url::with_parameter(std::string_view name, std::string_view value) const {
  Url url = *this;
  url.query_ += fmt::format("{}{}={}", query_.empty() ? "" : "&", percent_encode(name), percent_encode(value));
  return url;
}

std::string Url::str() const { return query_.empty() ? redacted() : redacted() + '?' + query_; }

std::string Url::redacted() const { return origin() + path_; }

std::string Url::origin() const { return scheme_ + "://" + authority_; }

bool Url::is_loopback() const {
  if (host_.starts_with("127.")) return parse_ipv6_address("::ffff:" + host_).has_value();
  return host_ == "localhost" || host_ == "[::1]";
}

bool Url::may_lead_to(const Url& next) const {
  return next.is_https() || (!is_https() && is_loopback() == next.is_loopback());
}

std::string percent_encode(std::string_view text) {
  std::string encoded;
  for (const char c : text) {
    if (is_word({&c, 1}, "-._~")) {
      encoded += c;
    } else {
      encoded += fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
  }
  return encoded;
}

}  // namespace stax
