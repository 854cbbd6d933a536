#include "audit/sbom.h"

#include "commands.h"
#include "project/resolution.h"

namespace stax::tool {
namespace {

int run_sbom(Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const Resolution resolution = resolve_project(project, {});
  invocation.terminal.print_verbatim(cyclonedx(project.manifest(), resolution.graph));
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
