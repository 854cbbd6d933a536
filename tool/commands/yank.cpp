#include "publish/yank.h"

#include <fmt/core.h>

#include "commands.h"

namespace stax::tool {
namespace {

struct YankArguments {
  std::string reference;
  bool undo = false;
};

int run_yank(const YankArguments& arguments, Invocation& invocation) {
  Project project(invocation.context, nearest_package("."));
  const Reference reference = Reference::parse(arguments.reference, project.registry_prefix());
  const bool changed = yank(project.registry(), reference, arguments.undo);
  const char* state = arguments.undo ? "no longer yanked" : "yanked";
  const char* unchanged = arguments.undo ? "not yanked" : "yanked already";
  invocation.terminal.status(fmt::format("{} is {}", reference.str(), changed ? state : unchanged));
  return 0;
}

}  // namespace

void declare_yank(CommandSpec& stax) {
  const auto arguments = std::make_shared<YankArguments>();
  stax.command("yank", "Withdraw a version from ranges, deleting nothing", "stax yank ghcr.io/acme/fmt:10.2.0")
      .option("REF", "", arguments->reference, "The version")
      .required("REF")
      .flag("--undo", arguments->undo, "Restore it")
      .uses_registry()
      .runs([arguments](Invocation& invocation) { return run_yank(*arguments, invocation); });
}

}  // namespace stax::tool
