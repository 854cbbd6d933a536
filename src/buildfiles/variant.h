#pragma once

#include "plan/package_plan.h"

// The one place that chooses a package's linkage and configuration.
namespace stax {

// What its build is asked for: the keys of its entry, else its build system's own switches, else the policy. A part
// that none of them sets stays empty.
[[nodiscard]] BuildVariant variant_of(const PackagePlan& package, const BuildVariant& policy);

// Which to take where its build makes a library in both ways.
[[nodiscard]] Linkage preferred_linkage(const PackagePlan& package, const BuildVariant& variant);

}  // namespace stax
