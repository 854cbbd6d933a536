#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>

#include "plan/blueprint.h"

namespace stax {

// What only this machine's copy of the hub knows. It lies in a file that Bazel does not watch, so that moving the
// checkout or a line of the manifest fetches no package again.
struct HubOrigin {
  std::string name;  // of the hub, without its '@'
  fs::path manifest;
  std::map<std::string, std::string> declared_at;  // by package name

  [[nodiscard]] static HubOrigin read(const fs::path& hub);
};

// Writes the hub: the macro that declares a repository for each package, and a folder of aliases into each.
void write_hub(const fs::path& folder, const std::string& name, const fs::path& manifest,
               std::span<const Blueprint> packages);

// How users and other packages name a target.
[[nodiscard]] std::string hub_label(std::string_view hub, std::string_view package, std::string_view target);

}  // namespace stax
