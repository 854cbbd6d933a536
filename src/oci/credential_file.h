#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/file.h"
#include "base/json.h"
#include "oci/credentials.h"

namespace stax {

// Docker's config.json or Podman's auth.json. Its errors name the place of a fault, and never quote a value.
class CredentialFile {
 public:
  // A file that is missing or empty holds nothing.
  [[nodiscard]] static CredentialFile read(const fs::path& path);
  CredentialFile(std::string_view text, std::string name);

  [[nodiscard]] const std::string& name() const noexcept { return name_; }
  // From credHelpers, else credsStore. Where there is one, the file's own entries do not count.
  [[nodiscard]] std::optional<std::string> helper_for(std::string_view host) const;
  // The entry with the longest key that covers the repository; empty if there is none.
  [[nodiscard]] Credentials entry_for(std::string_view host, std::string_view path) const;

  // Empty credentials give the `{}` by which Docker notes that a helper has them.
  void set(std::string_view host, const Credentials& credentials);
  // Under every spelling of the host, but not its namespaces. Returns whether there was an entry.
  bool erase(std::string_view host);
  // For the owner only.
  void write(const fs::path& path) const;

 private:
  [[nodiscard]] Credentials read_entry(const Json& entry, std::string_view host) const;
  [[nodiscard]] std::string text_at(const Json& value, std::string_view place) const;
  [[nodiscard]] Error broken(std::string_view fault) const;

  std::string name_;
  std::shared_ptr<Json> document_;
};

}  // namespace stax
