#include "oci/credential_finder.h"

#include <fmt/core.h>

#include <vector>

#include "base/user_folders.h"
#include "oci/credential_helper.h"

namespace stax {
namespace {

Credentials found_in(std::string origin, Credentials credentials) {
  if (!credentials.empty()) credentials.origin = std::move(origin);
  return credentials;
}

// In the order in which they count.
std::vector<fs::path> credential_files(const Environment& environment) {
  std::vector<fs::path> files;
  const auto add = [&](std::string_view variable, std::string_view name) {
    const auto folder = environment.get(variable);
    if (folder) files.push_back(fs::path(*folder) / name);
    return folder.has_value();
  };
  if (const auto file = environment.get("REGISTRY_AUTH_FILE")) files.emplace_back(*file);
  if (!add("DOCKER_CONFIG", "config.json")) add(kHomeVariable, ".docker/config.json");
  add("XDG_RUNTIME_DIR", "containers/auth.json");
  if (!add("XDG_CONFIG_HOME", "containers/auth.json")) add(kHomeVariable, ".config/containers/auth.json");
  add(kHomeVariable, ".dockercfg");
  return files;
}

}  // namespace

Credentials CredentialFinder::find(const std::string& host, std::string_view path) {
  if (Credentials found = from_variables(host, path); !found.empty()) return found;
  const std::scoped_lock lock(mutex_);
  for (const fs::path& file : credential_files(environment_)) {
    if (Credentials found = from_file(file, host, path); !found.empty()) return found;
  }
  return {};
}

Credentials CredentialFinder::from_variables(const std::string& host, std::string_view path) const {
  if (const auto registry = environment_.get("STAX_REGISTRY");
      registry && CredentialKey::parse(*registry).host == host) {
    const auto username = environment_.get("STAX_USERNAME");
    const auto password = environment_.get("STAX_PASSWORD");
    if (username && password) return found_in("STAX_PASSWORD", Credentials::of(*username, *password));
    if (username || password) {
      throw Error(
          ErrorKind::invalid_input,
          fmt::format("STAX_REGISTRY names {}, but {} is empty", host, username ? "STAX_PASSWORD" : "STAX_USERNAME"),
          "set both STAX_USERNAME and STAX_PASSWORD, or neither");
    }
  }
  const auto text = environment_.get("DOCKER_AUTH_CONFIG");
  if (!text) return {};
  return found_in("DOCKER_AUTH_CONFIG", CredentialFile(*text, "DOCKER_AUTH_CONFIG").entry_for(host, path));
}

Credentials CredentialFinder::from_file(const fs::path& file, const std::string& host, std::string_view path) {
  if (!files_.contains(file)) files_.emplace(file, CredentialFile::read(file));
  const CredentialFile& content = files_.at(file);
  const auto name = content.helper_for(host);
  if (!name) return found_in(file, content.entry_for(host, path));

  auto& answer = answers_[{*name, host}];
  if (!answer.valid()) {
    answer = std::async(std::launch::deferred, &CredentialHelper::get, CredentialHelper(*name, environment_), host);
  }
  return found_in("docker-credential-" + *name, answer.get());
}

std::optional<fs::path> login_file(const Environment& environment) {
  const std::vector<fs::path> files = credential_files(environment);
  return files.empty() ? std::nullopt : std::optional(files.front());
}

}  // namespace stax
