#pragma once

#include <stax/error.h>
#include <stax/plan.h>

#include <filesystem>
#include <functional>
#include <string_view>

namespace stax {

struct BuildOptions {
  std::filesystem::path folder = ".";  // stax.yaml is looked for here, then in the parents
  bool frozen = false;
  bool offline = false;
  std::function<void(std::string_view)> on_warning;
};

// What `stax build` does: resolves, locks and materialises, with the settings in the environment. Throws Error.
Plan build(const BuildOptions& options = {});

}  // namespace stax
