#pragma once

#include <stax/plan.h>

#include <span>
#include <string>

namespace stax {

// What `stax build --json` prints.
[[nodiscard]] std::string plan_json(const Plan& plan, std::span<const fs::path> prefixes = {});

}  // namespace stax
