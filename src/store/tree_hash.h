#pragma once

#include <stax/digest.h>

#include "base/inputs.h"
#include "model/description.h"

namespace stax {

// A hash of the names, run bits, link targets and bytes in a tree. It leaves out what is named so, at any depth.
[[nodiscard]] Digest hash_tree(const fs::path& folder, const Strings& leave_out = {}, const Inputs& inputs = {});

}  // namespace stax
