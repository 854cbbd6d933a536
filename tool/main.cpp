#include "commands.h"

namespace stax::tool {
namespace {

// In the order of --help.
void declare_commands(CommandSpec& stax) {
  declare_init(stax);
  declare_add(stax);
  declare_remove(stax);
  declare_update(stax);
  declare_build(stax);
  declare_tree(stax);
  declare_why(stax);
  declare_inspect(stax);
  declare_outdated(stax);
  declare_check(stax);
  declare_dedupe(stax);
  declare_prune(stax);
  declare_env(stax);
  declare_exec(stax);
  declare_push(stax);
  declare_yank(stax);
  declare_vendor(stax);
  declare_audit(stax);
  declare_sbom(stax);
  declare_workspace(stax);
  declare_cache(stax);
  declare_login(stax);
  declare_logout(stax);
  declare_completion(stax);
  declare_bazel(stax);
  declare_cmake(stax);
}

}  // namespace
}  // namespace stax::tool

int main(int argc, char** argv) {
  return stax::tool::run_command_line(argc, argv, STAX_VERSION, stax::tool::declare_commands);
}
