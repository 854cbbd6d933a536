#pragma once

#include "command_line.h"

// Each declares one command, in a file of its own under commands/.
namespace stax::tool {

inline constexpr const char* kCompileHelp =
    "Compile the packages with CC, CXX and their flags, for pkg-config and CMake to find";

void declare_add(CommandSpec& stax);
void declare_audit(CommandSpec& stax);
void declare_bazel(CommandSpec& stax);
void declare_build(CommandSpec& stax);
void declare_cache(CommandSpec& stax);
void declare_check(CommandSpec& stax);
void declare_cmake(CommandSpec& stax);
void declare_cmake_steps(CommandSpec& stax);
void declare_configure(CommandSpec& stax);
void declare_dedupe(CommandSpec& stax);
void declare_import(CommandSpec& stax);
void declare_init(CommandSpec& stax);
void declare_env(CommandSpec& stax);
void declare_exec(CommandSpec& stax);
void declare_licenses(CommandSpec& stax);
void declare_login(CommandSpec& stax);
void declare_logout(CommandSpec& stax);
void declare_man_page(CommandSpec& stax);
void declare_completion(CommandSpec& stax);
void declare_inspect(CommandSpec& stax);
void declare_outdated(CommandSpec& stax);
void declare_tree(CommandSpec& stax);
void declare_why(CommandSpec& stax);
void declare_prune(CommandSpec& stax);
void declare_push(CommandSpec& stax);
void declare_sbom(CommandSpec& stax);
void declare_search(CommandSpec& stax);
void declare_sign(CommandSpec& stax);
void declare_remove(CommandSpec& stax);
void declare_update(CommandSpec& stax);
void declare_vendor(CommandSpec& stax);
void declare_workspace(CommandSpec& stax);
void declare_yank(CommandSpec& stax);

}  // namespace stax::tool
