#pragma once

#include <stax/plan.h>

#include <span>
#include <string>

#include "base/fs.h"

namespace stax {

// What `stax build --json` prints.
[[nodiscard]] std::string plan_json(const Plan& plan, std::span<const fs::path> prefixes = {});

}  // namespace stax
