#pragma once

#include <span>
#include <string_view>

namespace stax {

// One of CMake's own find modules for a library. Lists are separated by spaces.
struct FindModule {
  std::string_view name;
  std::string_view header;              // by which it knows an installed copy
  std::string_view targets;             // each as TARGET=library,library; it is for a package that has the first one
  bool has_feature_components = false;  // which cannot be told from targets
  std::string_view variables;           // those for single libraries, each as VARIABLE=TARGET,TARGET
};

[[nodiscard]] std::span<const FindModule> find_modules() noexcept;

// Whether CMake has a module of this name, in any letter case, for a program or for a part of the toolchain.
[[nodiscard]] bool is_module_for_a_tool(std::string_view name);

}  // namespace stax
