#include "commands.h"
#include "edit_flags.h"

namespace stax::tool {
namespace {

struct AddArguments {
  Addition addition;
  bool global = false;
};

}  // namespace

void declare_add(CommandSpec& stax) {
  const auto arguments = std::make_shared<AddArguments>();
  CommandSpec command = stax.command("add", "Add packages to stax.yaml, and build", "stax add libpng fmt@10");
  declare_addition(command, arguments->addition);
  command.required("REF")
      .list("--group", "NAME", arguments->addition.groups, "Put it in this group, such as test")
      .flag("--provided", arguments->addition.is_provided, "Take the library of this name from the machine")
      .flag("--global", arguments->global, kGlobalHelp)
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) {
        return run_addition(arguments->addition, arguments->global, invocation);
      });
}

}  // namespace stax::tool
