#include "edit_flags.h"

#include <nlohmann/json.hpp>

#include "base/json.h"

namespace stax::tool {
namespace {

Json to_json(const std::optional<LockEntry>& entry) {
  if (!entry) return nullptr;
  return {{"digest", entry->digest ? Json(entry->digest->str()) : Json()}, {"resolved", entry->resolved}};
}

}  // namespace

void declare_addition(CommandSpec& command, Addition& addition) {
  command.option("REF", "REF", addition.source, "A reference or ./path to add; without a selector, the newest version")
      .option("--as", "NAME", addition.as, "Its name in this project")
      .option("--registry", "PREFIX", addition.registry, "Where to look for a reference that names no host");
}

int run_addition(const Addition& addition, bool global, Invocation& invocation) {
  return run_edit(invocation, global,
                  [&](ManifestEditor& editor, Project& project) { add_entry(editor, project, addition); });
}

int run_edit(Invocation& invocation, bool global, const Edit& edit, const LockOptions& lock) {
  const std::vector<LockChange> changes = edit_project(invocation.context, global, edit, lock);
  Json listed = Json::array();
  for (const LockChange& change : changes) {
    invocation.terminal.status(change.as_done());
    listed.push_back({{"ref", change.key}, {"before", to_json(change.before)}, {"after", to_json(change.after)}});
  }
  if (changes.empty()) invocation.terminal.status("nothing moved");
  if (invocation.json) invocation.terminal.print_verbatim(pretty_json({{"changes", listed}}));
  return 0;
}

}  // namespace stax::tool
