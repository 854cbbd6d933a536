#pragma once

#include <optional>
#include <span>
#include <string>

#include "plan/package_plan.h"

namespace stax {

struct HubRule {
  std::string name;
  std::string code;
};

// The rule in the hub that runs `program`, a label, with the package's own environment. Nothing if that is empty.
[[nodiscard]] std::optional<HubRule> launcher_rule(const PackagePlan& package, std::span<const PackagePlan> packages,
                                                   const std::string& program);

}  // namespace stax
