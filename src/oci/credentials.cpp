#include "oci/credentials.h"

#include "base/text.h"
#include "model/host.h"
#include "oci/base64.h"

namespace stax {

Credentials Credentials::of(std::string username, std::string secret) {
  if (username == "<token>") return {.username = std::move(username), .identity_token = std::move(secret)};
  return {.username = std::move(username), .password = std::move(secret)};
}

std::string Credentials::basic() const { return encode_base64(username + ':' + secret()); }

CredentialKey CredentialKey::parse(std::string_view text) {
  const std::size_t scheme_end = text.find("://");
  const bool is_address = scheme_end != std::string_view::npos;
  auto [host, path] = split_once(is_address ? text.substr(scheme_end + 3) : text, '/');
  if (is_address || path == "v1/" || path == "v2/") path = {};
  if (path.ends_with('/')) path.remove_suffix(1);

  return {.host = normal_host(host), .path = std::string(path)};
}

bool CredentialKey::covers(std::string_view other_host, std::string_view repository_path) const {
  return host == other_host && (path.empty() || repository_path == path || repository_path.starts_with(path + '/'));
}

std::string docker_key(std::string_view host) {
  return std::string(host == kDockerHub ? "https://index.docker.io/v1/" : host);
}

}  // namespace stax
