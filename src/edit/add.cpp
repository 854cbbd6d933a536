#include "edit/add.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.h"
#include "buildfiles/lookups.h"
#include "edit/add_provided.h"
#include "edit/add_rows.h"
#include "edit/add_sources.h"
#include "edit/edit.h"
#include "edit/indirect.h"
#include "edit/reachable_catalog.h"
#include "format/description_reader.h"
#include "project/catalogs.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

// What the package downloads is not missing, and programs that lack something are turned off.
bool is_required_by_library(const BuildLookup& lookup, const PackageContents& contents) {
  const auto needs_it = [&](const OptionalPart& part) { return find_same(lookup, part.requirements) != nullptr; };
  return lookup.required && lookup.kind != BuildLookup::Kind::fetch_content && !answers(contents, lookup) &&
         std::ranges::none_of(contents.project.optional_parts, needs_it);
}

class Additions {
 public:
  Additions(ManifestEditor& editor, Project& project, const Addition& addition)
      : editor_(editor), project_(project), addition_(addition) {}

  Strings run() {
    Strings names = addition_.is_provided ? add_all_provided() : add_all();
    complete({});

    const std::vector<Entry> entries = edited_package(editor_, project_).manifest().entries;
    std::vector<std::size_t> positions;
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (std::ranges::count(names, name_of(entries[i], project_)) > 0) positions.push_back(i);
    }
    assign_groups(editor_, project_, positions, addition_.groups);
    return names;
  }

  // The packages with these names are treated like those that have come from rows.
  void complete(const Strings& names) {
    append(unexamined_, names);
    append(from_rows_, names);
    while (!unexamined_.empty()) examine(std::exchange(unexamined_, {}));
    compile_what_needs_it();
  }

 private:
  Strings add_all() {
    std::vector<std::optional<RowRequest>> rows;
    for (const std::string& text : addition_.sources) rows.push_back(row_meant_by(text));
    const Strings of_sources = add_other_sources(rows);
    const Strings of_rows = add_rows(rows);
    Strings names;
    auto next_source = of_sources.begin();
    auto next_row = of_rows.begin();
    for (const auto& row : rows) names.push_back(*(row ? next_row++ : next_source++));
    return names;
  }

  Strings add_all_provided() {
    Strings names;
    for (const std::string& text : addition_.sources) {
      const auto request =
          RowRequest::parse(text.starts_with(kCatalogPrefix) ? text.substr(kCatalogPrefix.size()) : text);
      if (!request)
        throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not the name of a library", text),
                    "write it like openssl or 'openssl@>=3'");
      names.push_back(provide(*request));
    }
    return names;
  }

  std::string provide(const RowRequest& request) {
    const std::size_t position = add_provided(editor_, project_, catalog(), request, addition_.as);
    const std::vector<Entry> entries = edited_package(editor_, project_).manifest().entries;
    if (std::ranges::any_of(entries, &Entry::indirect)) replace_indirect(editor_, project_, catalog(), {&position, 1});
    return name_of(entries[position], project_);
  }

  const Catalog& catalog() {
    if (!catalog_) catalog_.emplace(open_catalog(project_));
    return *catalog_;
  }

  // For a library that is added by its source, which needs no row itself.
  bool can_reach_catalog() {
    if (!catalog_ && !is_catalog_unreachable_) catalog_ = open_catalog_if_reachable(project_, "no row was used");
    is_catalog_unreachable_ = !catalog_;
    return !is_catalog_unreachable_;
  }

  [[nodiscard]] bool names_are_private() const {
    return !addition_.registry.empty() || addition_.is_global || has_own_place_for_names(project_);
  }

  // Whatever could be fetched as a reference stays one.
  std::optional<RowRequest> row_meant_by(const std::string& text) {
    if (auto request = prefixed_request(text)) return request;
    auto request = is_path(text) ? std::nullopt : RowRequest::parse(text);
    if (!request) return std::nullopt;
    const bool has_brackets = contains(text, "[");
    if (names_are_private() && has_brackets)
      throw Error(
          ErrorKind::invalid_input, fmt::format("here '{}' is a reference, which has no features", request->name),
          fmt::format("for the catalogue's, run `stax add {}`", shell_quoted(std::string(kCatalogPrefix) + text)));
    if (has_brackets) return request;
    return names_are_private() || is_declared_reference(request->name) || catalog().find(request->name) == nullptr
               ? std::nullopt
               : request;
  }

  [[nodiscard]] bool is_declared_reference(const std::string& name) const {
    const auto is_it = [&](const Entry& entry) {
      const Reference* reference = std::get_if<Reference>(&entry.source);
      return reference != nullptr && reference->repository.last_segment() == name &&
             reference->repository == Repository::parse(name);
    };
    const auto replaces_it = [&](const Override& rule) {
      return rule.origin.ends_with(name) && rule.origin == origin_of(Reference{.repository = Repository::parse(name)});
    };
    return std::ranges::any_of(project_.manifest().entries, is_it) ||
           std::ranges::any_of(project_.root().manifest().overrides, replaces_it);
  }

  // A bare name that fails as a reference may have been meant for the catalogue.
  [[nodiscard]] Error with_hint(const Error& error, const Strings& texts) try {
    for (const std::string& text : texts) {
      const auto request = is_path(text) ? std::nullopt : RowRequest::parse(text);
      if (!request || !contains(error.cause(), request->name)) continue;
      const Row* row = catalog().find(request->name);
      const std::string hint =
          row != nullptr ? fmt::format("for the catalogue's {0}, run `stax add {1}{0}`", row->name, kCatalogPrefix)
                         : fmt::format("`stax search {}` looks in the catalogue", request->name);
      if (row != nullptr || !names_are_private())
        return {error.kind(), error.cause(), error.next_step().empty() ? hint : error.next_step() + "; " + hint};
    }
    return error;
  } catch (const Error&) {
    return error;
  }

  Strings add_other_sources(const std::vector<std::optional<RowRequest>>& rows) {
    Addition others = addition_;
    others.sources.clear();
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!rows[i]) others.sources.push_back(addition_.sources[i]);
    }
    std::vector<std::size_t> positions;
    try {
      positions = add_sources(editor_, project_, others);
    } catch (const Error& error) {
      throw with_hint(error, others.sources);
    }
    const std::vector<Entry> entries = edited_package(editor_, project_).manifest().entries;
    Strings names;
    for (const std::size_t position : positions) {
      const Source& source = entries[position].source;
      names.push_back(name_of(entries[position], project_));
      // A published package declares what it needs, and a folder is the user's own.
      if (!std::holds_alternative<Reference>(source) && !is_local(source)) unexamined_.push_back(names.back());
    }
    std::erase_if(positions, [&](std::size_t position) { return position < project_.manifest().entries.size(); });
    if (!positions.empty() && std::ranges::any_of(entries, &Entry::indirect)) {
      // Rows only tell the other names of a library here, and choose nothing to fetch.
      replace_indirect(editor_, project_, can_reach_catalog() ? catalog() : Catalog(), positions);
    }
    return names;
  }

  Strings add_rows(const std::vector<std::optional<RowRequest>>& rows) {
    std::vector<RowRequest> requests;
    std::map<std::string, std::string> provided;  // the name of each, by how it was asked for
    for (const auto& row : rows) {
      if (row && !catalog().at(row->name).source) provided.emplace(row->name, provide(*row));
      if (row) requests.push_back(*row);
    }
    if (requests.empty()) return {};
    const Draft draft(editor_, project_);
    RowAdder adder(draft, catalog(), project_, addition_.without_needs);
    adder.expect(requests);
    Strings names;
    for (const RowRequest& request : requests)
      names.push_back(provided.contains(request.name) ? provided.at(request.name)
                                                      : adder.add_direct(request, addition_.as));
    std::vector<std::size_t> positions = write(adder);
    const std::vector<Entry> entries = edited_package(editor_, project_).manifest().entries;
    std::erase_if(positions, [&](std::size_t position) {
      return position < draft.entries().size() || entries[position].indirect;
    });
    if (std::ranges::any_of(draft.entries(), &Entry::indirect))
      replace_indirect(editor_, project_, catalog(), positions);
    return names;
  }

  std::vector<std::size_t> write(RowAdder& adder) {
    std::vector<std::size_t> positions = adder.write(editor_);
    const std::vector<Entry> entries = edited_package(editor_, project_).manifest().entries;
    for (const std::size_t position : positions) {
      unexamined_.push_back(name_of(entries[position], project_));
      from_rows_.push_back(unexamined_.back());
    }
    return positions;
  }

  // Adds what the build files of these packages require.
  void examine(const Strings& names) {
    if (addition_.without_needs || addition_.is_global) return;
    auto draft = std::make_unique<Draft>(editor_, project_);
    for (const std::string& name : names) {
      const auto position = draft->position_of(name);
      const PackageContents* contents = position ? draft->contents_at(*position) : nullptr;
      if (contents == nullptr) continue;
      std::vector<BuildLookup> required = contents->project.lookups;
      std::erase_if(required, [&](const BuildLookup& lookup) { return !is_required_by_library(lookup, *contents); });
      expect(required, *draft);
      for (const BuildLookup& lookup : required) {
        const std::size_t before = editor_.size();
        meet(lookup, *position, *draft);
        if (editor_.size() != before) draft = std::make_unique<Draft>(editor_, project_);
      }
    }
  }

  void expect(const std::vector<BuildLookup>& lookups, const Draft& draft) {
    std::vector<RowRequest> requests;
    for (const BuildLookup& lookup : lookups) {
      const Row* row = draft.is_answered(lookup) || !can_reach_catalog() ? nullptr : row_for(lookup, catalog());
      if (row != nullptr && !is_private_match(*row)) requests.push_back({.name = row->name});
    }
    if (!requests.empty()) RowAdder(draft, catalog(), project_, false).expect(requests);
  }

  // A private name must never turn into a public library.
  [[nodiscard]] bool is_private_match(const Row& row) const {
    return row.is_built_in && (!addition_.registry.empty() || !project_.registry_prefix().empty());
  }

  void meet(const BuildLookup& lookup, std::size_t user, const Draft& draft) {
    const std::string& name = draft.name_at(user);
    Reporter& reporter = project_.context().reporter;
    if (const auto provider = draft.position_that_answers(lookup))
      return note_need(user, draft.name_at(*provider), draft);
    if (draft.is_answered(lookup)) return;
    const bool has_rows = can_reach_catalog();
    const Row* row = has_rows ? row_for(lookup, catalog()) : nullptr;
    if (row == nullptr) {
      const Overlay& stated = draft.entries()[user].overlay;
      if (is_for_a_library(lookup) && !stated.description.system && !stated.needs)
        reporter.warning(fmt::format("{} requires {}, which {}; add it by its URL, unless it comes from the machine",
                                     name, lookup.name, has_rows ? "no catalogue has" : "was not added"));
    } else if (!row->source) {
      editor_.merge_keys(user, row->system_key());
    } else if (is_private_match(*row)) {
      reporter.warning(
          fmt::format("{} requires {}, which was not added, as it may be a package of your registry; for the "
                      "catalogue's, run `stax add {}{}`",
                      name, lookup.name, kCatalogPrefix, row->name));
    } else {
      add_required(*row, lookup, user, draft);
    }
  }

  void add_required(const Row& row, const BuildLookup& lookup, std::size_t user, const Draft& draft) try {
    RowAdder adder(draft, catalog(), project_, false);
    const std::string name = adder.add_indirect({.name = row.name}, lookup.version);
    write(adder);
    note_need(user, name, draft);
  } catch (const Error& error) {
    const std::string& name = draft.name_at(user);
    if (std::ranges::count(from_rows_, name) > 0) throw error.within("which " + name + " requires");
    project_.context().reporter.warning(
        fmt::format("{} requires {}, and {} could not be added: {}", name, lookup.name, row.name, error.cause()));
  }

  // An entry without `needs` gets what its build files look for anyway.
  void note_need(std::size_t user, const std::string& name, const Draft& draft) {
    const bool is_ours = std::ranges::count(from_rows_, draft.name_at(user)) > 0;
    if (is_ours && draft.entries()[user].overlay.needs && name != draft.name_at(user))
      editor_.merge_keys(user, Value::map_of({Value::list_of("needs", {name})}));
  }

  // A row's library has to build in a project of subprojects too. What only its own build can compile cannot use one.
  void compile_what_needs_it() {
    if (from_rows_.empty() || project_.root().manifest().policy.build == BuildMode::cached) return;
    const Draft draft(editor_, project_);
    std::vector<std::size_t> pending;
    for (std::size_t position = 0; position < draft.entries().size(); ++position) {
      const PackageContents* contents = draft.contents_at(position);
      const bool is_no_subproject =
          contents != nullptr && contents->is_project() && contents->kind != PackageContents::Kind::cmake_project;
      if (is_no_subproject || draft.entries()[position].overlay.build == BuildMode::cached) pending.push_back(position);
    }
    for (std::size_t next = 0; next < pending.size(); ++next) {
      const std::size_t position = pending[next];
      if (std::ranges::count(from_rows_, draft.name_at(position)) == 0) continue;
      if (!draft.entries()[position].overlay.build) editor_.set_key(position, "build", "cached");
      for (const std::size_t other : draft.required_by(position)) {
        if (std::ranges::count(pending, other) == 0) pending.push_back(other);
      }
    }
  }

  ManifestEditor& editor_;
  Project& project_;
  const Addition& addition_;
  std::optional<Catalog> catalog_;
  bool is_catalog_unreachable_ = false;
  Strings unexamined_;  // packages whose build files have not been asked what they require
  Strings from_rows_;
};

}  // namespace

Strings add_entries(ManifestEditor& editor, Project& project, const Addition& addition) {
  if (!addition.as.empty() && addition.sources.size() > 1)
    throw Error(ErrorKind::invalid_input, "--as names one package, and there are several", "add that one by itself");
  for (const std::string& group : addition.groups) static_cast<void>(checked_name(group, {.file = "--group"}));
  const StoreLease lease(project.store());
  return Additions(editor, project, addition).run();
}

void add_requirements(ManifestEditor& editor, Project& project, const Strings& names) {
  const Addition nothing;
  Additions(editor, project, nothing).complete(names);
}

}  // namespace stax
