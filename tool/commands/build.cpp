#include "project/build.h"

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "commands.h"
#include "lock_flags.h"
#include "tree_view.h"

namespace stax::tool {
namespace {

struct Arguments {
  LockFlags lock;
  BuildRequest request;
  std::string member;
};

Json to_json(const Plan& plan) {
  Json packages = Json::array();
  for (const PlannedPackage& package : plan.packages) {
    packages.push_back({{"name", package.name},
                        {"ref", package.ref},
                        {"version", package.version},
                        {"digest", package.digest.str()},
                        {"path", package.path.string()},
                        {"dependencies", package.dependencies}});
  }
  return {{"packages", packages}};
}

int run(Arguments& arguments, Invocation& invocation) {
  BuildRequest& request = arguments.request;
  request.lock = arguments.lock.options();
  Project project(invocation.context, require_manifest("."));
  if (!arguments.member.empty()) project.focus_on(arguments.member);
  const Build build = build_project(project, request);
  if (request.lock.refreshes()) report_changes(build.resolution, invocation.terminal);
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json(to_json(build.plan())));
  } else if (request.dry_run) {
    invocation.terminal.print(tree_text(project, build));
  }
  return 0;
}

}  // namespace

void declare_build(CommandSpec& stax) {
  const auto arguments = std::make_shared<Arguments>();
  BuildRequest& request = arguments->request;
  CommandSpec command =
      stax.command("build", "Resolve stax.yaml, write stax.lock and fetch the packages", "stax build --frozen");
  arguments->lock.declare(command);
  arguments->lock.declare_trials(command);
  command.alias("install")
      .flag("--dry-run", request.dry_run, "Print the tree, and write nothing in the project")
      .option(
          "--out", "DIR", [&](const std::string& folder) { request.out = folder; },
          "Put the packages here instead of in .stax")
      .option(
          "--platform", "OS/ARCH",
          [&](const std::string& text) { request.platforms.target = parse_whole_platform(text); },
          "Take the packages for this platform instead of this machine's")
      .option("--workspace", "MEMBER", arguments->member, "Build this member of the workspace, by name or folder")
      .flag("--copy", request.copy, "Copy the files instead of linking to the cache")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run(*arguments, invocation); });
}

}  // namespace stax::tool
