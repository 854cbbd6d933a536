#include "oci/login.h"

#include <fmt/core.h>
#include <stax/reference.h>

#include <algorithm>

#include "base/text.h"
#include "oci/authenticator.h"
#include "oci/credential_helper.h"
#include "oci/registry_settings.h"

namespace stax {
namespace {

void check_form(const Credentials& credentials) {
  const auto is_line = [](std::string_view text) {
    return !text.empty() && is_utf8(text) && std::ranges::none_of(text, is_control);
  };
  if (!is_line(credentials.username) || credentials.username.find(':') != std::string::npos) {
    throw Error(ErrorKind::invalid_input, "the user name must be one line of text without a ':'", "give it with -u");
  }
  if (!is_line(credentials.secret())) {
    throw Error(ErrorKind::invalid_input, "the password must be one line of text, and not empty",
                "check what is piped to --password-stdin; give a key file in base64");
  }
}

void check_with_registry(const std::string& host, const Credentials& credentials, const Environment& environment,
                         Reporter& reporter) {
  const RegistrySettings settings(environment, reporter);
  HttpClient http(settings, reporter);
  const Scope scope{.registry = settings.address(host), .host = host};
  const HttpRequest ping{.url = scope.registry.resolve("/v2/")};
  if (http.send(ping).ok()) {
    reporter.warning(fmt::format("{} asks for no login, so it could not check this one", host));
    return;
  }

  // These credentials, and none that are saved.
  Environment trial;
  trial.set("STAX_REGISTRY", host);
  trial.set("STAX_USERNAME", credentials.username);
  trial.set("STAX_PASSWORD", credentials.secret());
  try {
    HttpResponse response = Authenticator(http, trial, reporter).send(ping, scope);
    const std::string action = "log in to " + host;
    if (response.status == 404) throw senseless_answer(response, action, "is 404");
    if (!response.ok()) throw refusal(response, scope.access, action, host);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::absent) throw;
    throw Error(
        ErrorKind::unavailable, error.cause(),
        fmt::format("nothing was saved: check the user name and password, and run `stax login {}` again", host));
  }
}

// The lock is on the folder, since the file is replaced.
FileLock lock_folder_of(const fs::path& file) {
  const fs::path folder = fs::absolute(file).parent_path();
  if (!fs::exists(folder)) {
    create_folders(folder);
    fs::permissions(folder, fs::perms::owner_all);
  }
  return FileLock(folder);
}

bool erase_login(const fs::path& path, const std::string& host, const Environment& environment) {
  const FileLock lock = lock_folder_of(path);
  CredentialFile file = CredentialFile::read(path);
  bool in_helper = false;
  if (const auto name = file.helper_for(host)) {
    const CredentialHelper helper(*name, environment);
    in_helper = !helper.get(host).empty();
    if (in_helper) helper.erase(host);
  }
  const bool in_file = file.erase(host);
  if (in_file) file.write(path);
  return in_helper || in_file;
}

}  // namespace

std::string login_host(std::string_view text) {
  std::string host = CredentialKey::parse(text).host;
  try {
    if (Repository::parse(host + "/any").host() == host) return host;
  } catch (const Error&) {
    // Its message would quote the text, which may be user:password@host.
  }
  throw Error(ErrorKind::invalid_input, "HOST is not the name of a registry",
              "write it like ghcr.io or localhost:5000");
}

std::string log_in(const std::string& host, const Credentials& credentials, const Environment& environment,
                   Reporter& reporter) {
  const auto path = login_file(environment);
  if (!path) throw Error(ErrorKind::local_io, "there is no place to save a login", "set HOME or DOCKER_CONFIG");
  check_form(credentials);
  check_with_registry(host, credentials, environment, reporter);

  const FileLock lock = lock_folder_of(*path);
  CredentialFile file = CredentialFile::read(*path);
  std::optional<CredentialHelper> helper;
  if (const auto name = file.helper_for(host)) helper.emplace(*name, environment).store(host, credentials);
  file.set(host, helper ? Credentials{} : credentials);
  file.write(*path);
  return helper ? helper->program() : file.name();
}

bool log_out(const std::string& host, const Environment& environment, Reporter& reporter) {
  const auto path = login_file(environment);
  const bool erased = path && fs::exists(*path) && erase_login(*path, host, environment);
  if (!CredentialFinder(environment).find(host, "").empty()) {
    reporter.warning(fmt::format("a variable, a helper or another tool's file still has credentials for {}", host));
  }
  return erased;
}

}  // namespace stax
