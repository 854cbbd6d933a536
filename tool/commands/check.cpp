#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"
#include "project/system_needs.h"
#include "project/tidy.h"

namespace stax::tool {
namespace {

struct CheckArguments {
  BuildRequest request{.lock = {.frozen = true,
                                .local_overrides = LocalOverrides::unless_in_ci,
                                .reports_floating = true,
                                .reports_yanks = true},
                       .dry_run = true};
  bool system = false;
};

int check_machine(Project& project, BuildRequest request, Invocation& invocation) {
  request.lock.frozen = false;  // a dry run writes no lock, and this check needs none
  request.lock.reports_floating = request.lock.reports_yanks = false;
  const Build build = prepare_build(project, request);
  std::vector<Need> needs = needs_of(project, build.packages);
  std::ranges::move(target_needs_of(build.packages), std::back_inserter(needs));
  if (!invocation.json) {
    require_system(needs, {}, invocation.context.environment, invocation.terminal);
    invocation.terminal.status("no required system dependency is missing");
    return 0;
  }
  const std::vector<Shortfall> shortfalls = find_shortfalls(needs, invocation.context.environment);
  Json missing = Json::array();
  for (const auto& [need, problem, needs_virtual_environment] : shortfalls) {
    missing.push_back({{"kind", need.kind},
                       {"name", need.name},
                       {"wanted", need.text},
                       {"neededBy", need.needed_by},
                       {"optional", need.optional},
                       {"problem", problem},
                       {"install", install_command(need)}});
  }
  invocation.terminal.print_verbatim(pretty_json({{"missing", missing}}));
  if (const std::string text = describe_required(shortfalls); !text.empty()) throw Error(ErrorKind::local_io, text);
  return 0;
}

int check_project(Project& project, const BuildRequest& request, Invocation& invocation) {
  const Build build = prepare_build(project, request);
  const Strings absent = absent_from_store(build);
  const InstallDrift drift = compare_installed(install_folder_of(project, request), installables_of(build));
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json({{"notInStore", absent},
                                                    {"notInstalled", drift.missing},
                                                    {"different", drift.different},
                                                    {"unused", drift.unused}}));
  }
  std::string lines;
  const auto list = [&](std::string_view what, const Strings& names) {
    if (!names.empty()) lines += fmt::format("\n  {}: {}", what, join(names, ", "));
  };
  list("not in the store", absent);
  list("not installed", drift.missing);
  list("installed, but not as locked", drift.different);
  list("installed, but unused", drift.unused);
  if (!lines.empty())
    throw Error(ErrorKind::local_io, "the packages do not match the lock:" + lines, "run `stax build`");
  invocation.terminal.status(
      fmt::format("lock, store and links agree on {}", counted(build.packages.size(), "package")));
  return 0;
}

}  // namespace

void declare_check(CommandSpec& stax) {
  const auto arguments = std::make_shared<CheckArguments>();
  BuildRequest& request = arguments->request;
  stax.command("check", "Compare the lock with the store and the installed packages", "stax check --system")
      .flag("--system", arguments->system, "Check the system dependencies instead")
      .option(
          "--out", "DIR", [&](const std::string& folder) { request.out = folder; }, "Look here instead of in .stax")
      .option(
          "--platform", "OS/ARCH",
          [&](const std::string& text) { request.platforms.target = parse_whole_platform(text); },
          "Expect the packages for this platform instead of this machine's")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) {
        Project project(invocation.context, require_manifest("."));
        return arguments->system ? check_machine(project, arguments->request, invocation)
                                 : check_project(project, arguments->request, invocation);
      });
}

}  // namespace stax::tool
