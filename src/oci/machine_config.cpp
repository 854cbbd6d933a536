#include "oci/machine_config.h"

#include <fmt/core.h>
#include <stax/reference.h>
#include <array>
#include <ranges>

#include "base/text.h"
#include "base/user_folders.h"
#include "format/entry_reader.h"
#include "format/trust_reader.h"
#include "format/yaml.h"

namespace stax {
namespace {

constexpr std::uint64_t kMaxPemBytes = std::uint64_t{4} << 20U;
constexpr int kMaxSeconds = 86'400;
constexpr int kMaxRetries = 100;
constexpr std::array kKeys{"registries", "network", "rewrites", "trust", "catalogs"};

// Whether references can start with this text, and then name its first part as their host.
bool is_prefix(std::string_view text) {
  try {
    const std::string host = Repository::parse(fmt::format("{}/a/b", text)).host();
    return canonical_host(host) == canonical_host(split_once(text, '/').first);
  } catch (const Error&) {
    return false;
  }
}

// http:// stays, and is refused: only plainHttp can turn TLS off.
std::string_view pasted_address(std::string_view text) {
  if (text.ends_with('/')) text.remove_suffix(1);
  return to_lower(text).starts_with("http://") ? text : without_scheme(text);
}

// The text is not quoted: it may be an address with a password.
std::string mirror_in(const Value& value) {
  const std::string_view text = pasted_address(value.text());
  if (!is_prefix(text) && is_prefix(to_lower(text))) {
    throw value.where.error("a mirror's path starts repository names, which cannot hold capitals",
                            "write " + to_lower(text));
  }
  if (!is_prefix(text)) {
    throw value.where.error("a mirror must be written as host[:port][/path]",
                            "leave out http://; the mirror's own entry may set plainHttp");
  }
  return std::string(text);
}

struct PemFile {
  std::string path;
  std::string text;
};

PemFile pem_file(const Value& value, const fs::path& folder, std::string_view label) {
  const fs::path path = folder / value.path();
  auto text = read_file(path, kMaxPemBytes);
  if (!text) {
    throw value.where.error(fmt::format("{} names {}, which does not exist", value.key, path.string()),
                            "a relative path starts at the folder of this file");
  }
  if (text->find(fmt::format("{}-----", label)) == std::string::npos) {
    throw value.where.error(fmt::format("{} names {}, which holds no {}", value.key, path.string(), to_lower(label)),
                            "give a file in PEM format");
  }
  return {.path = path.string(), .text = std::move(*text)};
}

HostConfig read_host(const Value& entry, const fs::path& folder) {
  Fields fields(entry);
  HostConfig host;
  if (const Value* mirrors = fields.find("mirrors")) {
    for (const Value& mirror : mirrors->one_or_more()) host.mirrors.push_back(mirror_in(mirror));
  }
  if (const Value* plain = fields.find("plainHttp")) host.plain_http = plain->boolean();
  if (const Value* roots = fields.find("caFile")) host.extra_roots = pem_file(*roots, folder, "CERTIFICATE").text;
  const Value* certificate = fields.find("certFile");
  const Value* key = fields.find("keyFile");
  fields.refuse_unknown();
  if (certificate != nullptr) {
    host.client = {.certificate = pem_file(*certificate, folder, "CERTIFICATE").path,
                   .key = pem_file(key != nullptr ? *key : *certificate, folder, "PRIVATE KEY").path};
  } else if (key != nullptr) {
    throw key->key_at.error("keyFile is of no use without certFile", "name the certificate too");
  }
  return host;
}

int number_in(const Value& value, int least, int most) {
  const int number = value.integer();
  if (number < least || number > most) {
    throw value.where.error(fmt::format("{} must be from {} to {}", value.key, least, most), "");
  }
  return number;
}

void read_network(const Value& network, MachineConfig& config) {
  const auto seconds = [](const Value& value) { return std::chrono::seconds(number_in(value, 1, kMaxSeconds)); };
  Fields fields(network);
  if (const Value* value = fields.find("connectTimeout")) config.timeouts.connect = seconds(*value);
  if (const Value* value = fields.find("stallTimeout")) config.timeouts.stall = seconds(*value);
  if (const Value* value = fields.find("retries")) config.retries = number_in(*value, 0, kMaxRetries);
  fields.refuse_unknown();
}

void read_hosts(const Value& registries, const fs::path& folder, MachineConfig& config) {
  for (const Value& entry : registries.members()) {
    const std::string_view host = pasted_address(entry.key);
    if (host.find('/') != std::string_view::npos || !is_prefix(host)) {
      throw entry.key_at.error("a registry must be written as host[:port]",
                               "leave out the path, and for http:// set plainHttp");
    }
    if (!config.hosts.emplace(canonical_host(host), read_host(entry, folder)).second) {
      throw entry.key_at.error(fmt::format("{} has an entry already, under another name", entry.key), "merge the two");
    }
  }
}

std::map<std::string, std::string> read_rewrites(const Value& rewrites) {
  std::map<std::string, std::string> by_start;
  for (const Value& rule : rewrites.members()) {
    // Neither is quoted, since it may be an address with a password.
    const auto starts_url = [](std::string_view text) { return stax::contains(text, ":") || text.starts_with('/'); };
    if (!starts_url(rule.key) || !starts_url(rule.text())) {
      throw rule.key_at.error("a rewrite maps the start of a URL to the start of another",
                              R"(write it like "https://example.com/": "https://mirror.example/example/")");
    }
    by_start.emplace(rule.key, rule.scalar);
  }
  return by_start;
}

// For a key that is read by itself, since it is needed at other times than the rest.
std::optional<Value> read_one_key(const std::optional<fs::path>& file, std::string_view key) {
  auto document = file ? read_yaml(*file) : std::nullopt;
  if (!document) return std::nullopt;
  Fields fields(*document);
  for (const char* known : kKeys) static_cast<void>(fields.find(known));
  fields.refuse_unknown();
  return document->take(key);
}

}  // namespace

std::string MachineConfig::rewritten(const std::string& url) const {
  // Of the keys that start it, the longest sorts last.
  for (const auto& [start, replacement] : rewrites | std::views::reverse) {
    if (url.starts_with(start)) return replacement + url.substr(start.size());
  }
  return url;
}

std::optional<fs::path> machine_config_file(const Environment& environment) {
  if (const auto named = environment.get("STAX_CONFIG")) return *named;
  const auto home = user_folder(UserFolder::settings, environment);
  return home ? std::optional(*home / "stax" / "config.yaml") : std::nullopt;
}

MachineConfig read_machine_config(const Environment& environment, Reporter& reporter) {
  const auto file = machine_config_file(environment);
  const auto document = file ? read_yaml(*file) : std::nullopt;
  if (!document) {
    if (const auto named = environment.get("STAX_CONFIG"))
      reporter.warning(fmt::format("STAX_CONFIG names {}, which does not exist", *named));
    return {};
  }

  MachineConfig config;
  Fields fields(*document);
  if (const Value* registries = fields.find("registries")) read_hosts(*registries, file->parent_path(), config);
  if (const Value* network = fields.find("network")) read_network(*network, config);
  if (const Value* rewrites = fields.find("rewrites")) config.rewrites = read_rewrites(*rewrites);
  for (const char* known : kKeys) static_cast<void>(fields.find(known));
  fields.refuse_unknown();
  return config;
}

std::vector<TrustRule> read_machine_trust(const Environment& environment) {
  const auto file = machine_config_file(environment);
  const auto trust = read_one_key(file, "trust");
  return trust ? read_trust(*trust, fs::absolute(*file).parent_path()) : std::vector<TrustRule>{};
}

std::vector<Entry> read_machine_catalogs(const Environment& environment) {
  const auto file = machine_config_file(environment);
  const auto list = read_one_key(file, "catalogs");
  if (!list) return {};
  const fs::path folder = fs::absolute(*file).parent_path();
  std::vector<Entry> catalogs = read_entries(*list, {.folder = folder});
  for (Entry& catalog : catalogs) {
    if (const LocalPath* local = as_local(catalog.source)) catalog.source = LocalPath{folder / local->path};
  }
  return catalogs;
}

}  // namespace stax
