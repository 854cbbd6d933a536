#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/file.h"
#include "format/document.h"

namespace stax {

// Tells which of a project's ports do not come from vcpkg's public registry.
class VcpkgRegistries {
 public:
  // It also reads vcpkg-configuration.json and CMake's presets in `folder`. `overlays` are named elsewhere.
  VcpkgRegistries(const Value& manifest, const fs::path& folder, const std::vector<fs::path>& overlays);

  // Such as "the overlay ports". It is empty for a public port.
  [[nodiscard]] std::string private_origin_of(const std::string& port) const;

 private:
  void read_configuration(const Value& configuration, const fs::path& folder);
  void read_presets(const fs::path& file);
  void add_overlay(const fs::path& folder);

  std::map<std::string, std::string> overlays_;    // origins by port
  std::map<std::string, std::string> registries_;  // by port, or by a pattern that ends in '*'
  std::string default_registry_;
  std::string missing_overlay_;
};

}  // namespace stax
