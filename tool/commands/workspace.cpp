#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"

namespace stax::tool {
namespace {

Json to_json(const Workspace& workspace) {
  Json members = Json::array();
  for (const Member* member : workspace.in_dependency_order()) {
    Strings dependencies;
    for (const Member* dependency : workspace.dependencies_of(*member)) dependencies.push_back(dependency->name);
    members.push_back({{"name", member->name},
                       {"ref", member->key},
                       {"version", member->manifest().version},
                       {"path", member->package.folder.string()},
                       {"dependencies", dependencies}});
  }
  return {{"root", workspace.root().folder.string()}, {"members", members}};
}

void print_table(const Workspace& workspace, Terminal& terminal) {
  std::size_t name_width = 0;
  std::size_t version_width = 1;
  for (const Member& member : workspace.members()) {
    name_width = std::max(name_width, member.name.size());
    version_width = std::max(version_width, member.manifest().version.size());
  }
  for (const Member* member : workspace.in_dependency_order()) {
    const std::string& version = member->manifest().version;
    terminal.print(fmt::format("{:{}}  {:{}}  {}", member->name, name_width, version.empty() ? "-" : version,
                               version_width, member->key));
  }
}

int list_members(Invocation& invocation) {
  const Workspace workspace = Workspace::around(root_from(require_manifest(".")));
  workspace.require_declared();
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json(to_json(workspace)));
  } else {
    print_table(workspace, invocation.terminal);
  }
  return 0;
}

}  // namespace

void declare_workspace(CommandSpec& stax) {
  stax.command("workspace", "Show the members of a workspace", "stax workspace list")
      .command("list", "List the members, each after those that it needs", "stax workspace list --json")
      .reports()
      .runs(list_members);
}

}  // namespace stax::tool
