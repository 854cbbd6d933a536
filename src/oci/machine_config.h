#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/environment.h"
#include "base/file.h"
#include "base/reporter.h"
#include "model/host.h"
#include "model/manifest.h"
#include "model/trust_rule.h"
#include "net/route.h"

namespace stax {

struct HostConfig {
  std::vector<std::string> mirrors;  // each a host, and perhaps a path to put before a repository's
  std::optional<bool> plain_http;
  std::string extra_roots;  // PEM text
  std::optional<ClientCertificate> client;
};

// What config.yaml says.
struct MachineConfig {
  std::map<std::string, HostConfig, std::less<>> hosts;  // by canonical_host()
  HttpTimeouts timeouts;
  std::optional<int> retries;
  std::map<std::string, std::string> rewrites;  // by the start of a URL

  // Where to ask for what a manifest or a lock calls by this git or archive URL.
  [[nodiscard]] std::string rewritten(const std::string& url) const;
};

// Where config.yaml is, or would be.
[[nodiscard]] std::optional<fs::path> machine_config_file(const Environment& environment);

// From STAX_CONFIG, else from stax/config.yaml in the user's settings folder. Without a file, the defaults.
[[nodiscard]] MachineConfig read_machine_config(const Environment& environment, Reporter& reporter);

// Its `trust` alone, which every run needs.
[[nodiscard]] std::vector<TrustRule> read_machine_trust(const Environment& environment);
// Its `catalogs` alone. Their paths are absolute.
[[nodiscard]] std::vector<Entry> read_machine_catalogs(const Environment& environment);

}  // namespace stax
