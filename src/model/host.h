#pragma once

#include <string>
#include <string_view>

#include "base/text.h"

namespace stax {

inline constexpr std::string_view kDockerHub = "docker.io";
inline constexpr std::string_view kDockerHubServer = "registry-1.docker.io";

// A host[:port] as a Repository spells it: in lower case, and Docker Hub by one name.
[[nodiscard]] inline std::string normal_host(std::string_view host) {
  std::string name = to_lower(host);
  if (name == "index.docker.io" || name == kDockerHubServer) name = kDockerHub;
  return name;
}

// One spelling for all the names of a host[:port].
[[nodiscard]] inline std::string canonical_host(std::string_view host) {
  if (host.ends_with(":443")) host = host.substr(0, host.rfind(':'));
  return normal_host(host);
}

// A reference or a host without the prefix that it was pasted with.
[[nodiscard]] inline std::string_view without_scheme(std::string_view text) {
  for (const std::string_view scheme : {"oci://", "https://", "http://", "docker://"}) {
    if (to_lower(text.substr(0, scheme.size())) == scheme) return text.substr(scheme.size());
  }
  return text;
}

}  // namespace stax
