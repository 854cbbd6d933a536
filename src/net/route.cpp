#include "net/route.h"

#include <initializer_list>

namespace stax {

Route route_from(const Environment& environment, const Url& url) {
  const auto first_of = [&](std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) {
      if (auto value = environment.get(name)) return std::move(*value);
    }
    return std::string();
  };
  Route route{.no_proxy = first_of({"no_proxy", "NO_PROXY"}),
              .roots_file = first_of({"CURL_CA_BUNDLE", "SSL_CERT_FILE"}),
              .roots_folder = first_of({"SSL_CERT_DIR"})};
  if (url.is_loopback()) return route;  // to a proxy, loopback is another machine
  // HTTP_PROXY is left out: under CGI, a request's header sets it.
  route.proxy = url.is_https() ? first_of({"https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"})
                               : first_of({"http_proxy", "all_proxy", "ALL_PROXY"});
  return route;
}

}  // namespace stax
