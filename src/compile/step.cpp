#include "compile/step.h"

#include <fmt/core.h>

#include "base/text.h"
#include "inspect/package_names.h"

namespace stax {

std::string Step::label() const {
  const std::string& configuration = toolchain->configuration;
  return fmt::format("{}{}{}", plan().name, plan().version.empty() ? "" : ' ' + plan().version,
                     configuration.empty() ? "" : fmt::format(" ({})", configuration));
}

std::string Step::state_for(Lookup lookup) const {
  if (lookup == Lookup::dependency) return short_hash(Digest::of(package->key.hex() + record_id));
  // A build is told these of a dependency, beside what its result says.
  return short_hash(Digest::of(fmt::format("{}\n{}\n{}\n{}", interface_hash, join(versions_of(plan(), *sources), " "),
                                           join(sources->names.all, " "),
                                           description_inputs(plan(), *sources, package->variant).text())));
}

std::string Step::difference_from(const Record& other) const {
  std::size_t recorded = 0;
  for (const Lookup lookup : {Lookup::dependency, Lookup::interface_of_dependency})
    recorded += other.lookups().contains(lookup) ? other.lookups().at(lookup).size() : 0;
  for (std::size_t i = 0; i < below.size(); ++i) {
    const auto fits = [&](Lookup lookup) {
      const std::string* state = other.find(lookup, package->below[i]->stable_name);
      return state != nullptr && *state == below[i]->state_for(lookup);
    };
    if (!fits(Lookup::dependency) && !fits(Lookup::interface_of_dependency))
      return fmt::format("dependency {}: changed", below[i]->plan().name);
  }
  return recorded == below.size() ? machine->difference_from(other) : "it has had another dependency";
}

}  // namespace stax
