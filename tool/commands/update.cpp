#include "commands.h"
#include "edit_flags.h"

namespace stax::tool {
namespace {

struct UpdateArguments {
  Strings names;
  bool bump = false;
  bool global = false;
};

int run_update(const UpdateArguments& arguments, Invocation& invocation) {
  const auto edit = [&](ManifestEditor& editor, Project& project) {
    if (arguments.bump) bump_entries(editor, project, arguments.names);
  };
  return run_edit(invocation, arguments.global, edit,
                  {.refresh_all = arguments.names.empty(), .refresh = arguments.names, .reports_yanks = true});
}

}  // namespace

void declare_update(CommandSpec& stax) {
  const auto arguments = std::make_shared<UpdateArguments>();
  stax.command("update", "Ask the registry anew, and move the lock", "stax update fmt --bump")
      .list("NAME", "NAME", arguments->names, "Only these packages, direct or not")
      .flag("--bump", arguments->bump, "Also raise the version tags in stax.yaml to the newest stable ones")
      .flag("--global", arguments->global, kGlobalHelp)
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_update(*arguments, invocation); });
}

}  // namespace stax::tool
