#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/temporary.h"
#include "base/text.h"
#include "commands.h"
#include "group_flags.h"
#include "inspect/licence_files.h"
#include "project/build.h"
#include "store/gc_roots.h"
#include "table.h"

namespace stax::tool {
namespace {

struct LicensesArguments {
  BuildRequest request{.finds_provided = false};
  std::string out;
};

int run_licenses(const LicensesArguments& arguments, Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const StoreLease lease(project.store());
  const Build build = prepare_build(project, arguments.request);
  Json packages = Json::array();
  std::vector<Strings> rows{{"Package", "Version", "License", "Files"}};
  std::size_t count = 0;
  for (std::size_t i = 0; i < build.packages.size(); ++i) {
    const PackagePlan& package = build.packages[i];
    if (!package.for_target) continue;  // a tool is not shipped
    const Selection& selection = build.selection;
    const Node& node = build.resolution.graph.nodes[selection.packages[i].node];
    const std::string& own = node.package->variants[selection.packages[i].variant].manifest.license;
    const std::string& declared = package.overlay.license.empty() ? own : package.overlay.license;
    const auto [folder, files] = find_licence_files(build.roots[i], tree_of(package, project.store()));
    if (files.empty() && package.provided() == nullptr)
      invocation.terminal.warning(fmt::format("{} has no licence file that stax could find", package.name));
    Strings paths;
    for (const std::string& file : files) {
      const fs::path copy = fs::path(arguments.out) / package.name / file;
      if (!arguments.out.empty()) update_file(copy, read_file(folder / file).value_or(""));
      paths.push_back(printable((arguments.out.empty() ? folder / file : copy).string()));
    }
    count += files.size();
    rows.push_back({package.name, package.version, declared, join(files, " ")});
    packages.push_back({{"name", package.name}, {"version", package.version}, {"license", declared}, {"files", paths}});
  }
  if (!arguments.out.empty())
    invocation.terminal.status(fmt::format("copied {} into {}", counted(count, "file"), arguments.out));
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json({{"packages", packages}}));
  } else if (arguments.out.empty()) {
    invocation.terminal.print(table_text(rows));
  }
  return 0;
}

}  // namespace

void declare_licenses(CommandSpec& stax) {
  const auto arguments = std::make_shared<LicensesArguments>();
  CommandSpec command =
      stax.command("licenses", "List or copy the packages' licence files", "stax licenses --out dist/licenses");
  declare_groups(command, arguments->request.groups);
  command.option("--out", "DIR", arguments->out, "Copy them here, into a folder for each package")
      .option(
          "--platform", "OS/ARCH",
          [=](const std::string& text) { arguments->request.platforms.target = parse_whole_platform(text); },
          "Take the packages for this platform instead of this machine's")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_licenses(*arguments, invocation); });
}

}  // namespace stax::tool
