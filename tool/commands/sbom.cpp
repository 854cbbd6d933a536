#include "audit/sbom.h"

#include "commands.h"
#include "fetch/git_files.h"
#include "group_flags.h"
#include "project/needs_graph.h"
#include "project/resolution.h"
#include "store/gc_roots.h"

namespace stax::tool {
namespace {

struct SbomArguments {
  GroupChoice groups;
  SbomOptions options;
};

int run_sbom(const SbomArguments& arguments, Invocation& invocation) {
  SbomOptions options = arguments.options;
  // Version 1.5 has always given the same bytes, whatever the environment.
  if (!options.timestamp && options.spec_version >= SpecVersion::v1_6)
    options.timestamp = Timestamp::of_source_date_epoch(invocation.context.environment);
  Project project(invocation.context, require_manifest("."));
  const StoreLease lease(project.store());
  const Graph graph = resolve_project(project, {}).graph;
  const GraphWithSubmodules packages(graph, project.git());
  const Graph declared = with_groups(packages.graph(), arguments.groups);
  invocation.terminal.print_verbatim(
      cyclonedx(project.manifest(), declared, with_needs(declared, find_needs(project, graph)), options));
  return 0;
}

}  // namespace

void declare_sbom(CommandSpec& stax) {
  const auto arguments = std::make_shared<SbomArguments>();
  CommandSpec command =
      stax.command("sbom", "Print a CycloneDX bill of materials, for all platforms", "stax sbom > sbom.cdx.json");
  command
      .option(
          "--spec-version", "VERSION",
          [arguments](const std::string& text) { arguments->options.spec_version = parse_spec_version(text); },
          "1.5 (the default), or 1.6, which also has the patches")
      .option(
          "--timestamp", "TIME",
          [arguments](const std::string& text) { arguments->options.timestamp = Timestamp::parse(text); },
          "Record this time: now, seconds since 1970, or like 2025-01-31T12:00:00Z");
  declare_groups(command, arguments->groups);
  command.reports().uses_registry().runs(
      [arguments](Invocation& invocation) { return run_sbom(*arguments, invocation); });
}

}  // namespace stax::tool
