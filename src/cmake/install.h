#pragma once

#include <string>

#include "base/reporter.h"
#include "cmake/shipment.h"

namespace stax {

// For stax_install(): the CMake code that installs the shared libraries and the licence files.
[[nodiscard]] std::string install_script(const Shipment& shipment, Reporter& reporter);

// For stax_copy_runtime(): copies the DLLs that differ from those in `folder`, each with its debug information.
void copy_runtime(const Shipment& shipment, const fs::path& folder);

}  // namespace stax
