#include <nlohmann/json.hpp>

#include "base/json.h"
#include "commands.h"
#include "lock_flags.h"
#include "project/build.h"

namespace stax::tool {
namespace {

int run_dedupe(const BuildRequest& request, Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const Build build = build_project(project, request);
  report_changes(build.resolution, invocation.terminal);
  if (request.dry_run) invocation.terminal.status("a dry run: nothing was written");
  if (invocation.json) {
    Strings changes;
    for (const LockChange& change : build.resolution.changes) changes.push_back(change.as_done());
    invocation.terminal.print_verbatim(pretty_json({{"changes", changes}}));
  }
  return 0;
}

}  // namespace

void declare_dedupe(CommandSpec& stax) {
  const auto request = std::make_shared<BuildRequest>();
  request->lock = {.frozen = false, .merge_duplicates = true};
  stax.command("dedupe", "Merge the duplicates of a package that one version can serve", "stax dedupe --dry-run")
      .flag("--dry-run", request->dry_run, "Say what would move, and write nothing in the project")
      .uses_registry()
      .reports()
      .runs([request](Invocation& invocation) { return run_dedupe(*request, invocation); });
}

}  // namespace stax::tool
