#include "commands.h"

namespace stax::tool {
namespace {

// In the order of --help.
void declare_commands(CommandSpec& stax) {
  declare_build(stax);
  declare_push(stax);
  declare_yank(stax);
  declare_vendor(stax);
  declare_workspace(stax);
  declare_login(stax);
  declare_logout(stax);
  declare_bazel(stax);
  declare_cmake(stax);
}

}  // namespace
}  // namespace stax::tool

int main(int argc, char** argv) {
  return stax::tool::run_command_line(argc, argv, STAX_VERSION, stax::tool::declare_commands);
}
