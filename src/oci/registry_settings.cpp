#include "oci/registry_settings.h"

#include <algorithm>
#include <set>

#include "base/text.h"
#include "base/user_folders.h"
#include "model/host.h"

namespace stax {
namespace {

constexpr int kMirrorRetries = 1;  // the next in line is a better bet than a long wait

// A folder that this user may not read, as Docker's often is, counts as empty.
std::set<fs::path> files_in(const fs::path& folder) {
  std::set<fs::path> files;
  std::error_code error;
  for (fs::directory_iterator file(folder, error), end; file != end; file.increment(error)) files.insert(*file);
  return files;
}

// Podman's and Docker's convention: *.crt are authorities, and NAME.cert with NAME.key is a client's pair.
void add_certificates(const fs::path& folder, Route& route) {
  for (const fs::path& file : files_in(folder)) {
    if (file.extension() == ".crt") route.extra_roots += '\n' + read_file(file).value_or("");
    if (file.extension() == ".cert" && !route.client) {
      route.client = {.certificate = file.string(), .key = fs::path(file).replace_extension(".key").string()};
    }
  }
}

}  // namespace

Url RegistrySettings::address(std::string_view host) const {
  const std::string name(canonical_host(host) == kDockerHub ? kDockerHubServer : host);
  const Url secure = Url::parse("https://" + name);
  return host_config(host).plain_http.value_or(secure.is_loopback()) ? Url::parse("http://" + name) : secure;
}

std::vector<Repository> RegistrySettings::mirrors(const Repository& repository) const {
  std::vector<Repository> copies;
  const HostConfig host = host_config(repository.host());
  copies.reserve(host.mirrors.size());
  for (const std::string& mirror : host.mirrors) copies.push_back(Repository::parse(mirror + '/' + repository.path()));
  return copies;
}

Route RegistrySettings::route(const Url& url) const {
  const std::string name = canonical_host(url.authority());
  Route route = route_from(environment_, url);
  route.timeouts = config().timeouts;
  route.retries = config().retries.value_or(route.retries);
  if (is_mirror(name)) route.retries = std::min(route.retries, kMirrorRetries);
  if (!url.is_https()) return route;

  HostConfig host = host_config(name);
  route.extra_roots = std::move(host.extra_roots);
  route.client = std::move(host.client);
  if (const auto home = user_folder(UserFolder::settings, environment_))
    add_certificates(*home / "containers/certs.d" / name, route);
  // On Windows any user could make these folders, and so choose whom the others trust.
  if (kOnWindows) return route;
  for (const char* system : {"/etc/containers/certs.d", "/etc/docker/certs.d"}) {
    add_certificates(fs::path(system) / name, route);
  }
  return route;
}

const MachineConfig& RegistrySettings::config() const {
  const std::scoped_lock lock(mutex_);
  if (!config_) config_ = read_machine_config(environment_, reporter_);
  return *config_;
}

HostConfig RegistrySettings::host_config(std::string_view host) const {
  const auto& hosts = config().hosts;
  const auto found = hosts.find(canonical_host(host));
  return found == hosts.end() ? HostConfig{} : found->second;
}

bool RegistrySettings::is_mirror(std::string_view host) const {
  const auto is_there = [&](const std::string& mirror) {
    return canonical_host(split_once(mirror, '/').first) == host;
  };
  return std::ranges::any_of(config().hosts,
                             [&](const auto& entry) { return std::ranges::any_of(entry.second.mirrors, is_there); });
}

}  // namespace stax
