#pragma once

#include <string>
#include <string_view>

#include "bazel/starlark_file.h"

// Each version of Bazel has other rules built in, and a package is written for one of them. The hub has rules that
// work in all.
namespace stax {

// Leads the loads that the hub can answer to it. Gives those to put in front, for what the file takes as built in.
[[nodiscard]] std::string load_rules_from_hub(const StarlarkFile& file, const std::string& hub, TextEdits& edits);

// Whether the hub has all that this load asks for.
[[nodiscard]] bool hub_answers(const StarlarkFile::Call& load);

}  // namespace stax
