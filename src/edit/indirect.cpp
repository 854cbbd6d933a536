#include "edit/indirect.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <set>

#include "base/text.h"
#include "edit/edit.h"

namespace stax {
namespace {

using Positions = std::set<std::size_t>;

void remove_all(const Positions& positions, ManifestEditor& editor) {
  for (const std::size_t position : positions | std::views::reverse) editor.remove(position);
}

// These entries, and all that they require. What was `removed` counts only where `needs` names it.
Positions required_from(std::vector<std::size_t> pending, const Draft& draft, const Positions& removed = {}) {
  Positions needed;
  while (!pending.empty()) {
    const std::size_t position = pending.back();
    pending.pop_back();
    if (!needed.insert(position).second) continue;
    const Strings written = draft.entries()[position].overlay.needs.value_or(Strings{});
    for (const std::size_t other : draft.required_by(position)) {
      // A build may find what its entry does not name on the machine, so the user may remove that.
      if (!removed.contains(other) || std::ranges::count(written, draft.name_at(other)) > 0) pending.push_back(other);
    }
  }
  return needed;
}

Positions still_needed(const Draft& draft, const Positions& removed) {
  std::vector<std::size_t> direct = draft.required_by_other_members();
  std::erase_if(direct, [&](std::size_t position) { return removed.contains(position); });
  for (std::size_t i = 0; i < draft.entries().size(); ++i) {
    if (!draft.entries()[i].indirect && !removed.contains(i)) direct.push_back(i);
  }
  return required_from(direct, draft, removed);
}

void write_groups(ManifestEditor& editor, std::size_t position, const Strings& groups) {
  editor.make_map(position);
  editor.remove_key(position, "group");
  if (!groups.empty())
    editor.merge_keys(position, Value::map_of({groups.size() == 1 ? Value::of("group", groups.front())
                                                                  : Value::list_of("group", groups)}));
}

std::string users_of(std::size_t position, const Positions& among, const Draft& draft) {
  Strings names;
  for (const std::size_t other : among) {
    if (std::ranges::count(draft.required_by(other), position) > 0) names.push_back(draft.name_at(other));
  }
  return join(names, ", ");
}

// The entry of one library by itself, since it may clash with the one that it is to replace.
ManifestEditor with_only(std::size_t position, ManifestEditor editor) {
  for (std::size_t other = editor.size(); other-- > 0;) {
    if (other != position) editor.remove(other);
  }
  return editor;
}

}  // namespace

void replace_indirect(ManifestEditor& editor, Project& project, const Catalog& catalog,
                      std::span<const std::size_t> added) {
  const std::vector<Entry> entries = edited_package(editor, project).manifest().entries;
  Positions replaced;
  for (const std::size_t position : added) {
    const Draft alone(with_only(position, editor), project);
    for (std::size_t old = 0; old < entries.size(); ++old) {
      const std::string name = name_of(entries[old], project);
      const Row* row = catalog.find(name);
      const bool is_same = name == alone.name_at(0) || (row != nullptr && alone.is_library(0, *row, catalog));
      if (!entries[old].indirect || entries[position].tool || !is_same || !replaced.insert(old).second) continue;
      for (std::size_t user = 0; user < entries.size(); ++user)
        editor.rename_in_list(user, "needs", name, alone.name_at(0));
      project.context().reporter.status(
          fmt::format("{} takes the place of the indirect {}", lock_key(entries[position].source), name));
    }
  }
  remove_all(replaced, editor);
}

void assign_groups(ManifestEditor& editor, Project& project, std::span<const std::size_t> positions,
                   const Strings& groups) {
  for (const std::size_t position : groups.empty() ? std::span<const std::size_t>() : positions)
    write_groups(editor, position, groups);
  const std::vector<Entry> entries = edited_package(editor, project).manifest().entries;
  const auto is_grouped = [](const Entry& entry) { return !entry.groups.empty(); };
  if (std::ranges::none_of(entries, is_grouped) || std::ranges::none_of(entries, &Entry::indirect)) return;

  const Draft draft(editor, project);
  std::map<std::size_t, Strings> inherited;
  Positions needed_always = required_from(draft.required_by_other_members(), draft);
  for (std::size_t user = 0; user < entries.size(); ++user) {
    for (const std::size_t position : entries[user].indirect ? Positions() : required_from({user}, draft)) {
      add_unique(inherited[position], entries[user].groups);
      if (entries[user].groups.empty()) needed_always.insert(position);
    }
  }
  for (const auto& [position, names] : inherited) {
    const Strings due = needed_always.contains(position) ? Strings{} : names;
    if (entries[position].indirect && due != entries[position].groups) write_groups(editor, position, due);
  }
}

void remove_with_indirect(ManifestEditor& editor, Project& project, std::span<const std::size_t> removed) {
  const Positions named(removed.begin(), removed.end());
  const auto may_be_tied = [](const Entry& entry) { return entry.indirect || entry.overlay.needs; };
  if (std::ranges::none_of(project.manifest().entries, may_be_tied)) return remove_all(named, editor);

  const Draft draft(editor, project);
  const Positions needed = still_needed(draft, named);
  const auto is_unread = [&](std::size_t position) {
    return draft.contents_at(position) == nullptr && !draft.entries()[position].overlay.needs;
  };
  // What a package requires cannot be told without its files.
  const bool knows_all =
      std::ranges::none_of(needed, is_unread) && (draft.is_resolved() || project.workspace().members().empty());
  Positions dropped;
  for (std::size_t position = 0; position < draft.entries().size(); ++position) {
    const Entry& entry = draft.entries()[position];
    const std::string& name = draft.name_at(position);
    if (!needed.contains(position) && (knows_all || named.contains(position))) dropped.insert(position);
    if (!needed.contains(position) || !named.contains(position)) continue;
    const std::string users = users_of(position, needed, draft);
    if (entry.indirect)
      throw entry.where.error(fmt::format("{} is needed by {}", name, users),
                              "remove those first, or take it out of their `needs`");
    editor.make_map(position);
    editor.set_key(position, "indirect", "true");
    project.context().reporter.status(
        fmt::format("{} stays as an indirect entry, since it is needed by {}", name, users));
  }
  if (!knows_all) project.context().reporter.warning("some packages could not be read, so all indirect entries stay");
  remove_all(dropped, editor);
  assign_groups(editor, project, {}, {});
}

}  // namespace stax
