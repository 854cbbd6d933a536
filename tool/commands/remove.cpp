#include "commands.h"
#include "edit_flags.h"

namespace stax::tool {
namespace {

struct RemoveArguments {
  std::string name;
  bool global = false;
};

int run_remove(const RemoveArguments& arguments, Invocation& invocation) {
  return run_edit(invocation, arguments.global,
                  [&](ManifestEditor& editor, Project& project) { remove_entry(editor, project, arguments.name); });
}

}  // namespace

void declare_remove(CommandSpec& stax) {
  const auto arguments = std::make_shared<RemoveArguments>();
  stax.command("remove", "Remove a package from stax.yaml, and build", "stax remove fmt")
      .option("NAME", "NAME", arguments->name, "Its name, repository or path")
      .required("NAME")
      .flag("--global", arguments->global, kGlobalHelp)
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_remove(*arguments, invocation); });
}

}  // namespace stax::tool
