#pragma once

#include <string>
#include <vector>

#include "base/environment.h"
#include "base/reporter.h"
#include "system/need.h"

namespace stax {

// What a build may do about the machine.
struct SystemPolicy {
  bool check = true;
  bool install = false;
  bool allow_sudo = false;
};

struct Shortfall {
  Need need;
  std::string problem;
  bool needs_virtual_environment = false;

  // Empty for what stax does not install.
  [[nodiscard]] Strings command() const { return needs_virtual_environment ? Strings{} : install_command(need); }
  // One line, with the command that installs it.
  [[nodiscard]] std::string str() const;
};

// Asks once about what several packages need.
[[nodiscard]] std::vector<Shortfall> find_shortfalls(const std::vector<Need>& needs, const Environment& environment);

// A heading, and a line for each that is not optional. Empty if there is none.
[[nodiscard]] std::string describe_required(const std::vector<Shortfall>& shortfalls);

// Installs what the policy allows, warns of what is optional, and throws one error for all else that is missing.
void require_system(const std::vector<Need>& needs, const SystemPolicy& policy, const Environment& environment,
                    Reporter& reporter);

}  // namespace stax
