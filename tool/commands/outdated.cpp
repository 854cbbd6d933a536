#include "resolve/outdated.h"

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "commands.h"
#include "project/resolution.h"
#include "table.h"

namespace stax::tool {
namespace {

int run_outdated(Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const Graph graph = resolve_project(project, {}).graph;
  Json packages = Json::array();
  std::vector<Strings> rows{{"Package", "Locked", "Fits", "Newest", "Its tag is now"}};
  for (const Outdated& one : find_outdated(graph, project.root().manifest(), project.source())) {
    rows.push_back({one.name, one.locked, one.fitting, one.newest, one.moved_to});
    packages.push_back({{"name", one.name},
                        {"ref", one.key},
                        {"locked", one.locked},
                        {"fits", one.fitting},
                        {"newest", one.newest},
                        {"movedTo", one.moved_to.empty() ? Json() : Json(one.moved_to)}});
  }
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json({{"packages", packages}}));
  } else if (packages.empty()) {
    invocation.terminal.status("all packages are up to date");
  } else {
    invocation.terminal.print(table_text(rows));
  }
  return 0;
}

}  // namespace

void declare_outdated(CommandSpec& stax) {
  stax.command("outdated", "List the packages that have newer versions or moved tags", "stax outdated --json")
      .uses_registry()
      .reports()
      .runs(run_outdated);
}

}  // namespace stax::tool
