#include <fmt/core.h>

#include "commands.h"
#include "oci/login.h"

namespace stax::tool {
namespace {

int run_logout(const std::string& host, Invocation& invocation) {
  const bool erased = log_out(host, invocation.context.environment, invocation.terminal);
  invocation.terminal.status(fmt::format("{} {}", erased ? "Logged out of" : "No login was saved for", host));
  return 0;
}

}  // namespace

void declare_logout(CommandSpec& stax) {
  const auto host = std::make_shared<std::string>();
  stax.command("logout", "Remove the saved credentials for a registry", "stax logout ghcr.io")
      .option("HOST", "", *host, "The registry")
      .required("HOST")
      .runs([host](Invocation& invocation) { return run_logout(login_host(*host), invocation); });
}

}  // namespace stax::tool
