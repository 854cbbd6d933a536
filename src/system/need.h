#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/description.h"
#include "model/range.h"

namespace stax {

// One thing that the machine must have.
struct Need {
  std::string kind;  // a key of `system`
  std::string text;  // as it was written
  std::string name;  // a plain name: never an option, a path or an address
  std::optional<Range> range;
  bool optional = false;
  std::string needed_by;
};

// Throws for a name or a range that is not valid.
[[nodiscard]] std::vector<Need> needs_in(const SystemNeeds& system, const std::string& needed_by);

// The kind of need that this system's own packages are: "apt" or "brew". Windows has none.
[[nodiscard]] std::string system_package_manager();
// Whether installing it changes the whole machine, and so takes --allow-sudo.
[[nodiscard]] bool is_privileged(const Need& need);
// The program and its arguments. Empty for what stax never installs.
[[nodiscard]] Strings install_command(const Need& need);

}  // namespace stax
