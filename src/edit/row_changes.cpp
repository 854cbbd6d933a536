#include "edit/row_changes.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "edit/edit.h"
#include "format/yaml_writer.h"
#include "project/catalogs.h"
#include "resolve/version_catalog.h"

namespace stax {
namespace {

// The part of `keys` that `other` does not have, or has with another value.
Value without(const Value& keys, const Value& other) {
  Value rest = keys;
  rest.children.clear();
  for (const Value& member : keys.children) {
    const Value* same = other.find(member.key);
    if (same == nullptr) {
      rest.children.push_back(member);
    } else if (member.kind == Value::Kind::map) {
      if (Value inner = without(member, *same); !inner.children.empty()) rest.children.push_back(std::move(inner));
    } else if (same->kind != Value::Kind::map) {
      Strings texts = member.texts();
      std::erase_if(texts,
                    [had = same->texts()](const std::string& text) { return std::ranges::count(had, text) > 0; });
      if (!texts.empty())
        rest.children.push_back(member.kind == Value::Kind::list ? Value::list_of(member.key, texts) : member);
    }
  }
  return rest;
}

// An entry names packages under `needs`, and has the keys of those that come from the machine.
Value as_in_an_entry(Value keys, const Catalog& catalog) {
  const std::vector<RowRequest> needs = needs_in(keys);
  keys.take("needs");
  for (const RowRequest& need : needs) {
    const Row& row = catalog.at(need.name);
    keys.merge(row.source ? Value::map_of({Value::list_of("needs", {row.name})}) : row.system_key());
  }
  return keys;
}

}  // namespace

std::optional<Version> version_in_row(const Row& row, const Source& source) {
  const std::string tag = tag_of(source);
  if (!row.tag_prefix.empty() && tag.starts_with(row.tag_prefix))
    return Version::of_tag(tag.substr(row.tag_prefix.size()), "");
  const auto tagged = series_version_of(source, tag);
  return tagged ? std::optional(tagged->version) : std::nullopt;
}

const Row* row_of(const Entry& entry, const Catalog& catalog) {
  const Row* named = catalog.find(written_name(entry));
  const bool has_its_source = named != nullptr && named->source && origin_of(*named->source) == origin_of(entry.source);
  return has_its_source ? named : catalog.find_by_source(entry.source);
}

void warn_of_other_keys(std::size_t position, const Source& before, const ManifestEditor& editor,
                        const Catalog& catalog, Project& project) {
  const Entry entry = edited_package(editor, project).manifest().entries.at(position);
  const Row* row = row_of(entry, catalog);
  if (row == nullptr) return;
  const Value now = as_in_an_entry(row->keys.of(version_in_row(*row, entry.source)), catalog);
  const Value then = as_in_an_entry(row->keys.of(version_in_row(*row, before)), catalog);
  const Value& written = editor.entry(position);
  const Value lacking = without(now, written);
  const Value outdated = without(then, now);
  const Value left_over = without(without(outdated, without(outdated, written)), lacking);
  Strings differences;
  if (!lacking.children.empty())
    differences.push_back(fmt::format("has {}, which its entry does not", yaml_flow(lacking)));
  if (!left_over.children.empty()) differences.push_back(fmt::format("no longer has {}", yaml_flow(left_over)));
  if (differences.empty()) return;
  project.context().reporter.warning(fmt::format(
      "the row of {} for {} {}; edit the entry, or remove it and run `stax add {}`", name_of(entry, project),
      tag_of(entry.source), join(differences, ", and "), argument_for(*row, project)));
}

}  // namespace stax
