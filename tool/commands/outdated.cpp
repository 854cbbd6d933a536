#include "resolve/outdated.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "commands.h"
#include "project/resolution.h"
#include "table.h"

namespace stax::tool {
namespace {

int run_outdated(Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const Graph graph = resolve_project(project, {.local_overrides = LocalOverrides::ignored}).graph;
  Json packages = Json::array();
  std::vector<Strings> rows{{"Package", "Locked", "Fits", "Newest", "Its tag is now"}};
  const Comparison comparison = find_outdated(graph, project.root(), project.source());
  for (const Outdated& one : comparison.outdated) {
    rows.push_back({one.name, one.locked + (one.is_yanked ? " (yanked)" : ""), one.fitting, one.newest, one.moved_to});
    packages.push_back({{"name", one.name},
                        {"ref", one.key},
                        {"locked", one.locked},
                        {"fits", one.fitting},
                        {"newest", one.newest},
                        {"yanked", one.is_yanked},
                        {"heldBackBy", one.held_back_by},
                        {"movedTo", one.moved_to.empty() ? Json() : Json(one.moved_to)}});
  }
  Json uncompared = Json::array();
  for (const auto& [name, reason] : comparison.uncompared) {
    invocation.terminal.warning(fmt::format("could not compare {}: {}", name, reason));
    uncompared.push_back({{"name", name}, {"reason", reason}});
  }
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json({{"packages", packages}, {"notCompared", uncompared}}));
  } else if (packages.empty()) {
    invocation.terminal.status(uncompared.empty() ? "all packages are up to date" : "no other package is outdated");
  } else {
    std::string text = table_text(rows);
    for (const Outdated& one : comparison.outdated) text += one.why_held_back();
    invocation.terminal.print(text);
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
