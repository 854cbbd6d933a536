#pragma once

#include <future>
#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "base/environment.h"
#include "oci/credential_file.h"

namespace stax {

// Looks wherever users keep credentials. A file is read, and a helper asked about a host, once and only when needed.
// Any number of threads may use it at once.
class CredentialFinder {
 public:
  explicit CredentialFinder(const Environment& environment) : environment_(environment) {}

  // Empty if there are none. `path` is the repository's.
  [[nodiscard]] Credentials find(const std::string& host, std::string_view path);

 private:
  [[nodiscard]] Credentials from_variables(const std::string& host, std::string_view path) const;
  [[nodiscard]] Credentials from_file(const fs::path& file, const std::string& host, std::string_view path);

  const Environment& environment_;
  std::mutex mutex_;
  std::map<fs::path, CredentialFile> files_;
  // By helper and host. A failure is kept too, so that a locked keychain asks only once.
  std::map<std::pair<std::string, std::string>, std::shared_future<Credentials>> answers_;
};

// The file that `stax login` writes, which is the first that is read.
[[nodiscard]] std::optional<fs::path> login_file(const Environment& environment);

}  // namespace stax
