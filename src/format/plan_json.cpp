#include "format/plan_json.h"

#include <nlohmann/json.hpp>

#include "base/json.h"

namespace stax {

std::string plan_json(const Plan& plan, std::span<const fs::path> prefixes) {
  Json packages = Json::array();
  for (const PlannedPackage& package : plan.packages) {
    packages.push_back({{"name", package.name},
                        {"ref", package.ref},
                        {"version", package.version},
                        {"digest", package.digest.str()},
                        {"path", from_standard(package.path).string()},
                        {"dependencies", package.dependencies}});
  }
  for (std::size_t i = 0; i < prefixes.size(); ++i) packages[i]["prefix"] = prefixes[i].string();
  return pretty_json({{"packages", packages}});
}

}  // namespace stax
