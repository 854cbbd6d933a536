#pragma once

#include "command_line.h"
#include "edit/add.h"
#include "edit/edit.h"

// What the commands that edit stax.yaml share.
namespace stax::tool {

inline constexpr const char* kGlobalHelp = "Act on the global installs instead of this project";

// REF, --as and --registry.
void declare_addition(CommandSpec& command, Addition& addition);
int run_addition(Addition addition, bool global, Invocation& invocation);

// Edits, builds, and says what changed in the lock.
int run_edit(Invocation& invocation, bool global, const Edit& edit, const EditOptions& options = {});

}  // namespace stax::tool
