#pragma once

#include <stax/reference.h>

#include <mutex>
#include <optional>
#include <string_view>
#include <vector>

#include "base/environment.h"
#include "base/reporter.h"
#include "net/route.h"
#include "oci/machine_config.h"

namespace stax {

// How this machine reaches registries, from config.yaml, the certs.d folders and the environment.
// Nothing is read before the first question, and any thread may ask.
class RegistrySettings final : public Router {
 public:
  // Both must outlive it.
  RegistrySettings(const Environment& environment, Reporter& reporter)
      : environment_(environment), reporter_(reporter) {}

  // Where the registry of a host[:port] answers. Unless plainHttp says otherwise, only loopback goes without TLS.
  [[nodiscard]] Url address(std::string_view host) const;
  // The same repository at each mirror of its host, in order.
  [[nodiscard]] std::vector<Repository> mirrors(const Repository& repository) const;
  [[nodiscard]] Route route(const Url& url) const override;
  [[nodiscard]] std::string rewritten(const std::string& url) const { return config().rewritten(url); }

 private:
  [[nodiscard]] const MachineConfig& config() const;
  [[nodiscard]] HostConfig host_config(std::string_view host) const;
  [[nodiscard]] bool is_mirror(std::string_view host) const;

  const Environment& environment_;
  Reporter& reporter_;
  mutable std::mutex mutex_;
  mutable std::optional<MachineConfig> config_;
};

}  // namespace stax
