#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/environment.h"
#include "oci/credentials.h"

namespace stax {

// A program named docker-credential-<name>. Secrets pass through its stdin and stdout, so its output is never quoted.
class CredentialHelper {
 public:
  CredentialHelper(std::string_view name, Environment environment);

  [[nodiscard]] const std::string& program() const noexcept { return program_; }

  // Empty if it has none.
  [[nodiscard]] Credentials get(std::string_view host) const;
  void store(std::string_view host, const Credentials& credentials) const;
  void erase(std::string_view host) const;

 private:
  // Nothing if it answers that it has no such entry.
  [[nodiscard]] std::optional<std::string> call(const std::string& verb, std::string_view host,
                                                std::string input) const;

  std::string program_;
  Environment environment_;
};

}  // namespace stax
