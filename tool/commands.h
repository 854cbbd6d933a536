#pragma once

#include "command_line.h"

// Each declares one command, in a file of its own under commands/.
namespace stax::tool {

void declare_bazel(CommandSpec& stax);
void declare_build(CommandSpec& stax);
void declare_cmake(CommandSpec& stax);
void declare_login(CommandSpec& stax);
void declare_logout(CommandSpec& stax);
void declare_push(CommandSpec& stax);
void declare_vendor(CommandSpec& stax);
void declare_workspace(CommandSpec& stax);
void declare_yank(CommandSpec& stax);

}  // namespace stax::tool
