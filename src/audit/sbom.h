#pragma once

#include <string>

#include "model/graph.h"

namespace stax {

// CycloneDX 1.5 JSON. It has no time or serial number, so the same graph gives the same bytes.
[[nodiscard]] std::string cyclonedx(const Manifest& project, const Graph& graph);

}  // namespace stax
