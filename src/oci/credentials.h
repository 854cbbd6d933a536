#pragma once

#include <string>
#include <string_view>

namespace stax {

// What proves who a user is to one registry. Only `origin` is fit to print.
struct Credentials {
  std::string username;
  std::string password;
  std::string identity_token;  // a refresh token, which the token service trades for bearer tokens
  std::string registry_token;  // a bearer token, ready for use
  std::string origin;          // the file, helper or variable that has them

  // As credential helpers have it: the user name "<token>" marks the secret as an identity token.
  [[nodiscard]] static Credentials of(std::string username, std::string secret);

  [[nodiscard]] const std::string& secret() const noexcept { return password.empty() ? identity_token : password; }
  [[nodiscard]] bool empty() const noexcept { return secret().empty() && registry_token.empty(); }
  // "user:secret" in base64.
  [[nodiscard]] std::string basic() const;
};

// What a key in a credential file stands for: a host, or with Podman one namespace on it.
struct CredentialKey {
  std::string host;  // spelled as in a Repository
  std::string path;

  // Old keys are addresses, whose path means nothing.
  [[nodiscard]] static CredentialKey parse(std::string_view text);

  [[nodiscard]] bool covers(std::string_view other_host, std::string_view repository_path) const;
};

// The key under which Docker keeps a host, in its file and in helpers.
[[nodiscard]] std::string docker_key(std::string_view host);

}  // namespace stax
