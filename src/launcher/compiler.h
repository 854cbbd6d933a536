#pragma once

#include "launcher/journal.h"
#include "launcher/settings.h"

namespace stax {

// Runs a compiler for the launcher in `folder`, in a job slot, and adds what it has read to the journal. Gives its
// status.
[[nodiscard]] int launch_compiler(const LaunchedCompiler& compiler, const Strings& arguments, const fs::path& folder,
                                  const LauncherSettings& settings, const Environment& of_build);

}  // namespace stax
