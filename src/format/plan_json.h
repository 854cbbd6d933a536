#pragma once

#include <stax/plan.h>

#include <string>

namespace stax {

// What `stax build --json` prints.
[[nodiscard]] std::string plan_json(const Plan& plan);

}  // namespace stax
