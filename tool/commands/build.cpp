#include "project/build.h"

#include <algorithm>

#include "base/text.h"
#include "cmake/prebuilt_call.h"
#include "commands.h"
#include "edit_flags.h"
#include "format/plan_json.h"
#include "group_flags.h"
#include "lock_flags.h"
#include "project/fetch_anew.h"
#include "project/global_build.h"
#include "project/system_needs.h"
#include "tree_view.h"

namespace stax::tool {
namespace {

struct BuildArguments {
  LockFlags lock;
  BuildRequest request;
  SystemPolicy system;
  std::string member;
  bool global = false;
  bool no_cache = false;
  bool compile = false;
  Addition addition;
};

std::string summary_of(std::size_t packages, const std::vector<LockChange>& changes = {}) {
  const auto count = [&](bool before, bool after) {
    return std::ranges::count_if(
        changes, [&](const LockChange& c) { return c.before.has_value() == before && c.after.has_value() == after; });
  };
  Strings parts;
  for (const auto& [number, what] :
       {std::pair(count(false, true), " added"), {count(true, true), " moved"}, {count(true, false), " removed"}}) {
    if (number > 0) parts.push_back(std::to_string(number) + what);
  }
  return counted(packages, "package") + "; stax.lock: " + (parts.empty() ? "no pin changed" : join(parts, ", "));
}

std::string summary_of(const Build& build) {
  const std::size_t packages = build.packages.size();
  return build.resolution.lock_is_due ? summary_of(packages, build.resolution.changes) : summary_of(packages);
}

int run_build(BuildArguments& arguments, Invocation& invocation) {
  arguments.addition.groups = arguments.request.groups.names;
  if (!arguments.addition.sources.empty()) return run_addition(arguments.addition, arguments.global, invocation);
  BuildRequest& request = arguments.request;
  request.lock = arguments.lock.options();
  request.finds_provided = arguments.compile || (arguments.system.check && !is_system_check_off(invocation.context));
  const fs::path manifest =
      arguments.global ? require_global_manifest(invocation.context.environment) : require_manifest(".");
  Project project(invocation.context, manifest);
  if (!arguments.member.empty()) project.focus_on(arguments.member);
  if (arguments.no_cache) fetch_anew(project, request);
  const Build build =
      arguments.global ? build_global(project, request) : build_project(project, request, arguments.system);
  std::vector<fs::path> prefixes;
  if (arguments.compile)
    prefixes =
        compile_build(project, build, request.platforms.target, install_folder_of(project, request), cmake_support())
            .roots;
  if (request.lock.refreshes()) {
    report_changes(build.resolution, invocation.terminal);
  } else {
    build.resolution.report_forced_moves(invocation.terminal);
  }
  if (!request.dry_run) invocation.terminal.status(summary_of(build));
  if (invocation.json) {
    invocation.terminal.print_verbatim(plan_json(build.plan(), prefixes));
  } else if (request.dry_run) {
    invocation.terminal.print(tree_text(project, build));
  }
  return 0;
}

void declare_flags(CommandSpec command, const std::shared_ptr<BuildArguments>& arguments) {
  BuildRequest& request = arguments->request;
  arguments->lock.declare(command);
  arguments->lock.declare_trials(command);
  declare_groups(command, request.groups);
  command.flag("--global", arguments->global, kGlobalHelp)
      .flag("--dry-run", request.dry_run, "Print the tree, and write nothing in the project")
      .option(
          "--out", "DIR", [&](const std::string& folder) { request.out = folder; },
          "Put the packages here instead of in .stax")
      .option(
          "--platform", "OS/ARCH",
          [&](const std::string& text) { request.platforms.target = parse_whole_platform(text); },
          "Take the packages for this platform instead of this machine's")
      .option("--workspace", "MEMBER", arguments->member, "Build this member of the workspace, by name or folder")
      .flag("--no-cache", arguments->no_cache, "Fetch everything anew, and repair the cache with it")
      .flag("--copy", request.copy, "Copy the files instead of linking to the cache")
      .flag("--compile", arguments->compile, kCompileHelp)
      .excludes("--compile", "--dry-run")
      .excludes("--compile", "--global")
      .excludes("--global", "--out")
      .excludes("--global", "--platform")
      .flag("--install-system-deps", arguments->system.install, "Install the system dependencies that are missing")
      .flag("--allow-sudo", arguments->system.allow_sudo, "Let it use apt and brew too")
      .flag(
          "--no-system-check", [arguments] { arguments->system.check = false; }, "Do not check system dependencies")
      .excludes("--install-system-deps", "--no-system-check")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_build(*arguments, invocation); });
}

}  // namespace

void declare_build(CommandSpec& stax) {
  const auto arguments = std::make_shared<BuildArguments>();
  declare_flags(
      stax.command("build", "Resolve stax.yaml, write stax.lock and fetch the packages", "stax build --frozen"),
      arguments);

  CommandSpec install = stax.hidden_command("install", "As `stax build`, or with REF as `stax add`");
  declare_flags(install, arguments);
  declare_addition(install, arguments->addition);
  for (const char* flag : {"--frozen", "--refresh-lock", "--strict-peers", "--minimal", "--latest", "--dry-run",
                           "--out", "--platform", "--workspace", "--copy", "--no-cache", "--compile"}) {
    install.excludes("REF", flag);
  }
}

}  // namespace stax::tool
