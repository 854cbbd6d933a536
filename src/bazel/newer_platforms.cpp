#include "bazel/newer_platforms.h"

#include <algorithm>
#include <array>

#include "base/text.h"
#include "bazel/starlark.h"

namespace stax {
namespace {

constexpr auto kNewerConstraints = std::to_array<std::string_view>(
    {"//cpu:aarch32",   "//cpu:armv6-m", "//cpu:armv7-m", "//cpu:armv7e-m", "//cpu:armv7e-mf", "//cpu:armv8-m",
     "//cpu:ppc32",     "//cpu:ppc64le", "//cpu:riscv32", "//cpu:wasm32",   "//cpu:wasm64",    "//os:chromiumos",
     "//os:emscripten", "//os:fuchsia",  "//os:haiku",    "//os:netbsd",    "//os:nixos",      "//os:uefi",
     "//os:visionos",   "//os:vxworks",  "//os:wasi"});

std::string constraint_name(std::string_view label) { return replace_all(std::string(label.substr(2)), ":", "-"); }

}  // namespace

std::optional<std::string> newer_constraint(std::string_view label) {
  if (std::ranges::count(kNewerConstraints, label) == 0) return std::nullopt;
  return constraint_name(label);
}

std::string newer_constraint_rules() {
  std::string rules;
  for (const std::string_view label : kNewerConstraints) {
    rules += StarlarkCall("constraint_value", constraint_name(label))
                 .text("constraint_setting", "@platforms" + std::string(label.substr(0, label.find(':'))))
                 .list("visibility", {"//visibility:public"})
                 .str();
  }
  return rules;
}

}  // namespace stax
