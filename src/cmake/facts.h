#pragma once

#include <optional>

#include "cmake/generate.h"
#include "cmake/output.h"
#include "cmake/record.h"

namespace stax {

// All that the answer to one call depends on, beside its arguments, and the `files` that hold it. Nothing if that
// takes a process to tell, or if some of it cannot be read.
[[nodiscard]] std::optional<CMakeFacts> facts_behind_call(const CMakeRequest& request, Project& project,
                                                          const Build& build, const CMakeCall& call,
                                                          const GeneratedFiles& files);

}  // namespace stax
