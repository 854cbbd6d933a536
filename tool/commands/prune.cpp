#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"
#include "project/tidy.h"

namespace stax::tool {
namespace {

int run_prune(const BuildRequest& request, Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const Strings unused = prune_project(project, request);
  const std::string verb = request.dry_run ? "would remove " : "removed ";
  invocation.terminal.status(unused.empty() ? "nothing to prune" : verb + join(unused, ", "));
  if (invocation.json) invocation.terminal.print_verbatim(pretty_json({{"unused", unused}}));
  return 0;
}

}  // namespace

void declare_prune(CommandSpec& stax) {
  const auto request = std::make_shared<BuildRequest>();
  request->lock.frozen = false;
  stax.command("prune", "Drop the installed packages that the project no longer uses", "stax prune --dry-run")
      .flag("--dry-run", request->dry_run, "Say what would go, and remove nothing")
      .option(
          "--out", "DIR", [request](const std::string& folder) { request->out = folder; },
          "Look here instead of in .stax")
      .option(
          "--platform", "OS/ARCH",
          [request](const std::string& text) { request->platforms.target = parse_whole_platform(text); },
          "Keep the packages for this platform instead of this machine's")
      .uses_registry()
      .reports()
      .runs([request](Invocation& invocation) { return run_prune(*request, invocation); });
}

}  // namespace stax::tool
