#include "edit_flags.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"

namespace stax::tool {
namespace {

std::string lines_that_link(const Strings& names, const Strings& targets, const fs::path& project) {
  Strings labels;
  for (const std::string& name : names) labels.push_back(fmt::format("\"@stax//{}\"", name));
  const bool has_bazel = fs::exists(project / "MODULE.bazel") || fs::exists(project / "WORKSPACE");
  std::string lines;
  if (!has_bazel || fs::exists(project / "CMakeLists.txt"))
    lines += fmt::format("target_link_libraries(<target> PRIVATE {})\n", join(targets, " "));
  if (has_bazel) lines += fmt::format("deps = [{}]\n", join(labels, ", "));
  return lines;
}

Json to_json(const std::optional<LockEntry>& entry) {
  if (!entry) return nullptr;
  return {{"digest", entry->digest ? Json(entry->digest->str()) : Json()}, {"resolved", entry->resolved}};
}

void report_changes(const std::vector<LockChange>& changes, Invocation& invocation) {
  Json listed = Json::array();
  for (const LockChange& change : changes) {
    invocation.terminal.status(change.as_done());
    listed.push_back({{"ref", change.key}, {"before", to_json(change.before)}, {"after", to_json(change.after)}});
    if (change.on_host) listed.back()["host"] = true;
    if (!change.reason.empty()) listed.back()["reason"] = change.reason;
  }
  if (changes.empty()) invocation.terminal.status("nothing moved");
  if (invocation.json) invocation.terminal.print_verbatim(pretty_json({{"changes", listed}}));
}

}  // namespace

void declare_addition(CommandSpec& command, Addition& addition) {
  command
      .list("REF", "REF", addition.sources,
            "A name from the catalogue, a reference, ./path, git URL, archive URL or gh:owner/repo, with an optional "
            "@version")
      .flag("--no-deps", addition.without_needs, "Do not add the libraries that it requires")
      .option("--as", "NAME", addition.as, "Its name in this project")
      .option("--registry", "PREFIX", addition.registry, "Where to look for a reference that names no host");
}

int run_addition(Addition addition, bool global, Invocation& invocation) {
  Strings names;
  Strings targets;
  addition.is_global = global;
  const auto add = [&](ManifestEditor& editor, Project& project) { names = add_entries(editor, project, addition); };
  const auto find_targets = [&](Project& project, const Build& build) {
    for (const std::string& name : global ? Strings{} : std::exchange(names, {})) {
      const auto target = target_to_link(project, build, name);
      if (!target) continue;
      names.push_back(name);
      targets.push_back(*target);
    }
  };
  report_changes(
      edit_project(invocation.context, global, add, {.groups = addition.groups, .after_saving = find_targets}),
      invocation);
  if (!targets.empty() && !invocation.json)
    invocation.terminal.print(lines_that_link(names, targets, require_manifest(".").parent_path()));
  return 0;
}

int run_edit(Invocation& invocation, bool global, const Edit& edit, const EditOptions& options) {
  report_changes(edit_project(invocation.context, global, edit, options), invocation);
  return 0;
}

}  // namespace stax::tool
