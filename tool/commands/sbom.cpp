#include "audit/sbom.h"

#include "commands.h"
#include "fetch/git_files.h"
#include "project/needs_graph.h"
#include "project/resolution.h"
#include "store/gc_roots.h"

namespace stax::tool {
namespace {

int run_sbom(Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const StoreLease lease(project.store());
  const Graph graph = resolve_project(project, {}).graph;
  const GraphWithSubmodules packages(graph, project.git());
  invocation.terminal.print_verbatim(
      cyclonedx(project.manifest(), with_needs(packages.graph(), find_needs(project, graph))));
  return 0;
}

}  // namespace

void declare_sbom(CommandSpec& stax) {
  stax.command("sbom", "Print a CycloneDX bill of materials, for all platforms", "stax sbom > sbom.cdx.json")
      .reports()
      .uses_registry()
      .runs(run_sbom);
}

}  // namespace stax::tool
