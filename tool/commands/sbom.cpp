#include "audit/sbom.h"

#include "commands.h"
#include "fetch/git_files.h"
#include "group_flags.h"
#include "project/needs_graph.h"
#include "project/resolution.h"
#include "store/gc_roots.h"

namespace stax::tool {
namespace {

int run_sbom(const GroupChoice& groups, Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const StoreLease lease(project.store());
  const Graph graph = resolve_project(project, {}).graph;
  const GraphWithSubmodules packages(graph, project.git());
  invocation.terminal.print_verbatim(
      cyclonedx(project.manifest(), with_needs(with_groups(packages.graph(), groups), find_needs(project, graph))));
  return 0;
}

}  // namespace

void declare_sbom(CommandSpec& stax) {
  const auto groups = std::make_shared<GroupChoice>();
  CommandSpec command =
      stax.command("sbom", "Print a CycloneDX bill of materials, for all platforms", "stax sbom > sbom.cdx.json");
  declare_groups(command, *groups);
  command.reports().uses_registry().runs([groups](Invocation& invocation) { return run_sbom(*groups, invocation); });
}

}  // namespace stax::tool
