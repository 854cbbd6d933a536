#include "oci/credential_realm.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "base/os.h"

namespace stax {
namespace {

using Address = std::array<std::uint8_t, 16>;  // IPv6, with IPv4 mapped into it

struct Network {
  const char* first;
  unsigned prefix_bits;
};

constexpr unsigned kMapped = 96;
constexpr std::array<Network, 10> kInternalNetworks{{
    {"::ffff:0.0.0.0", kMapped + 8},
    {"::ffff:10.0.0.0", kMapped + 8},
    {"::ffff:100.64.0.0", kMapped + 10},
    {"::ffff:127.0.0.0", kMapped + 8},
    {"::ffff:169.254.0.0", kMapped + 16},
    {"::ffff:172.16.0.0", kMapped + 12},
    {"::ffff:192.168.0.0", kMapped + 16},
    {"::", 96},
    {"fc00::", 7},
    {"fe80::", 10},
}};

bool contains(const Network& network, const Address& address) {
  const Address first = parse_ipv6_address(network.first).value_or(Address{});
  for (unsigned bit = 0; bit < network.prefix_bits; ++bit) {
    const unsigned difference = first.at(bit / 8) ^ address.at(bit / 8);
    if ((difference & (0x80U >> (bit % 8))) != 0) return false;
  }
  return true;
}

// Without port, brackets or a final dot.
std::string bare_host(const Url& url) {
  const std::string& authority = url.authority();
  if (authority.starts_with('[')) return authority.substr(1, authority.find_first_of("%]") - 1);
  std::string host = authority.substr(0, authority.find(':'));
  if (host.ends_with('.')) host.pop_back();
  return host;
}

bool is_internal(const std::string& host) {
  if (host == "localhost" || host.ends_with(".localhost")) return true;
  const auto address = parse_ipv6_address(host.find(':') == std::string::npos ? "::ffff:" + host : host);
  return address &&
         std::ranges::any_of(kInternalNetworks, [&](const Network& network) { return contains(network, *address); });
}

}  // namespace

bool is_safe_realm(const Url& registry, const Url& realm) {
  if (!registry.may_lead_to(realm)) return false;
  const std::string host = bare_host(realm);
  return !is_internal(host) || host == bare_host(registry) || (registry.is_loopback() && realm.is_loopback());
}

}  // namespace stax
