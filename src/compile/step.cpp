#include "compile/step.h"

#include <fmt/core.h>

namespace stax {

std::string Step::label() const {
  const std::string& configuration = toolchain->configuration;
  return fmt::format("{}{}{}", plan().name, plan().version.empty() ? "" : ' ' + plan().version,
                     configuration.empty() ? "" : fmt::format(" ({})", configuration));
}

std::string Step::difference_from(const Record& other) const {
  for (const Step* step : below) {
    const std::string* id = other.find(Lookup::dependency, step->package->key.hex());
    if (step->is_compiled && (id == nullptr || *id != step->record_id))
      return fmt::format("dependency {}: changed", step->plan().name);
  }
  return machine->difference_from(other);
}

}  // namespace stax
