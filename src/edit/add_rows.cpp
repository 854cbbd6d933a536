#include "edit/add_rows.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "base/text.h"
#include "edit/row_changes.h"
#include "edit/tags.h"
#include "fetch/git_files.h"

namespace stax {
namespace {

Value keys_of_source(const Source& source) {
  Value keys = Value::map_of({});
  const auto add = [&](const char* key, const std::string& text) {
    if (!text.empty()) keys.children.push_back(Value::of(key, text));
  };
  match(
      source, [&](const Reference& reference) { add("ref", reference.str()); },
      [&](const LocalPath& local) { add("path", path_key(local.path)); },
      [&](const ProvidedSource& provided) {
        add("provided", provided.name);
        add("version", provided.range);
      },
      [&](const GitSource& git) {
        add("git", git.url);
        add("version", git.version);
        add("rev", git.rev);
      },
      [&](const ArchiveSource& archive) {
        add("url", archive.url);
        if (archive.version != tag_of(ArchiveSource{archive.url})) add("version", archive.version);
        if (archive.digest) add("sha256", archive.digest->hex());
      });
  return keys;
}

void set_selector(Source& source, const std::string& selector) {
  if (auto* git = std::get_if<GitSource>(&source)) {
    *git = {.url = git->url,
            .version = is_range(selector) ? selector : "",
            .rev = is_range(selector) || selector.empty() ? "" : checked_git_rev(selector)};
  }
  if (auto* reference = std::get_if<Reference>(&source))
    *reference = {.repository = reference->repository, .selector = selector};
}

ArchiveSource choose_archive(const Row& row, const std::string& version) {
  const auto exact = std::ranges::find(row.releases, version, &ArchiveSource::version);
  if (version.empty() || exact != row.releases.end()) return version.empty() ? row.releases.back() : *exact;
  const Range range = Range::parse(version);
  Strings known;
  for (const ArchiveSource& release : row.releases | std::views::reverse) {
    if (const auto own = Version::parse(tag_of(release)); own && range.fits(*own)) return release;
    known.push_back(tag_of(release));
  }
  if (!is_range(version) && !row.url_pattern.empty())
    return {checked_archive_url(url_for(row.url_pattern, version)), version};
  throw Error(ErrorKind::absent,
              fmt::format("the row of {} knows no version {}\n  it has {}", row.name, version, join(known, ", ")),
              "name one of those, or add its archive by its URL");
}

}  // namespace

void RowAdder::expect(const std::vector<RowRequest>& requests) {
  std::vector<RowRequest> all = requests;
  for (const RowRequest& request : requests) asked_for_.insert(&catalog_.at(request.name));
  std::set<const Row*> seen;
  // It grows meanwhile.
  for (std::size_t next = 0; next < all.size(); ++next) {
    const Row* row = catalog_.find(all[next].name);
    if (row == nullptr || !row->source || !seen.insert(row).second || declared_at(*row)) continue;
    if (has_tags(*row->source)) project_.source().expect_tags(*row->source);
    if (!without_needs_)
      std::ranges::move(needs_in(row->keys_for(std::nullopt, all[next].features)), std::back_inserter(all));
  }
}

std::string RowAdder::add_direct(const RowRequest& request, const std::string& as) {
  const Row& row = catalog_.at(request.name);
  if (const auto known = by_row_.find(&row); known != by_row_.end() && changes_[known->second].is_direct)
    throw Error(ErrorKind::invalid_input, row.name + " is named twice", "keep one of the two");
  std::string name = add(row, request, as, "");
  Change& change = changes_[by_row_.at(&row)];
  change.is_direct = true;
  if (change.position && !as.empty() && as != name) {
    throw draft_.entries()[*change.position].where.error(
        fmt::format("the project has {} already, by the name {}", row.name, name), "edit `as` in that entry");
  }
  if (!change.position || (request.version.empty() && request.features.empty())) return name;
  const Entry& entry = draft_.entries()[*change.position];
  if (row_of(entry, catalog_) != &row) {
    throw entry.where.error(fmt::format("the project has {} from another source, so its row does not apply", row.name),
                            fmt::format("edit that entry, or run `stax remove {}` first", name));
  }
  if (!request.version.empty()) change.source = choose_release(row, request.version, "").source;
  return name;
}

std::string RowAdder::add_indirect(const RowRequest& request, const std::string& least) {
  return add(catalog_.at(request.name), request, "", least);
}

std::string RowAdder::add(const Row& row, const RowRequest& request, const std::string& as, const std::string& least) {
  const auto [known, is_new] = by_row_.emplace(&row, changes_.size());
  const std::size_t index = known->second;
  if (is_new) changes_.push_back({.name = as.empty() ? row.name : as, .position = declared_at(row)});
  if (const auto position = changes_[index].position) {
    changes_[index].name = draft_.name_at(*position);
    if (row_of(draft_.entries()[*position], catalog_) != &row) return changes_[index].name;
  } else if (const Entry* below = draft_.declared_below(row);
             below != nullptr && request.version.empty() && row_of(*below, catalog_) != &row) {
    // `needs` names only what is declared beside it.
    changes_[index].source = below->source;
    return changes_[index].name;
  } else if (is_new) {
    const Release release = below != nullptr && request.version.empty()
                                ? Release{below->source, version_in_row(row, below->source)}
                                : choose_release(row, request.version, least);
    changes_[index].source = release.source;
    changes_[index].checkout_rev = release.tag;
    add_keys(index, row, row.keys.of(release.version));
    add_features(index, row, features_that_come_on(row, release.version));
  }
  add_features(index, row, request.features);
  return changes_[index].name;
}

void RowAdder::add_features(std::size_t change, const Row& row, const Strings& features) {
  for (const std::string& name : features) {
    const Feature& feature = row.feature(name);
    const Change& own = changes_[change];
    if (std::ranges::count(own.features, feature.name) > 0) continue;
    Source source = own.source ? *own.source : draft_.entries().at(own.position.value_or(0)).source;
    if (!own.checkout_rev.empty() && has_range(source))
      source = GitSource{.url = origin_of(source), .rev = own.checkout_rev};
    changes_[change].features.push_back(feature.name);
    add_keys(change, row, feature.keys.of(version_in_row(row, source)));
  }
}

void RowAdder::add_keys(std::size_t change, const Row& row, Value keys) {
  const std::vector<RowRequest> needs = needs_in(keys);
  const Location where = keys.take("needs").value_or(Value{}).where;
  changes_[change].keys.merge(keys);
  for (const RowRequest& need : needs) {
    const Row* needed = catalog_.find(need.name);
    if (needed == nullptr)
      throw where.error(fmt::format("{} needs '{}', which no catalogue has", row.name, need.name),
                        "add a row for it, or correct the name");
    needs_.emplace(&row, needed);
    if (!needed->source) {
      changes_[change].keys.merge(needed->system_key());
    } else if (!without_needs_ || has(*needed)) {
      // A version that the command names wins over the one that a row asks for.
      const std::string name =
          asked_for_.contains(needed) && !by_row_.contains(needed) ? needed->name : add_indirect(need);
      changes_[change].keys.merge(Value::map_of({Value::list_of("needs", {name})}));
      if (!by_row_.contains(needed)) later_features_[needed].push_back(need);
    } else {
      changes_[change].lacks_needs = true;
    }
  }
}

std::optional<std::size_t> RowAdder::declared_at(const Row& row) const {
  if (const auto named = draft_.position_of(row.name)) return named;
  for (std::size_t position = 0; position < draft_.entries().size(); ++position) {
    if (!draft_.entries()[position].tool && draft_.is_library(position, row, catalog_)) return position;
  }
  return std::nullopt;
}

bool RowAdder::has(const Row& row) const { return row.source && (asked_for_.contains(&row) || declared_at(row)); }

bool RowAdder::leads_to(const Row& from, const Row& to, std::set<const Row*>& seen) const {
  if (&from == &to) return true;
  if (!seen.insert(&from).second) return false;
  std::vector<const Row*> next;
  for (const RowRequest& need : needs_in(from.keys.of(std::nullopt))) next.push_back(catalog_.find(need.name));
  for (auto [need, end] = needs_.equal_range(&from); need != end; ++need) next.push_back(need->second);
  const auto position = declared_at(from);
  for (const std::string& name : position ? draft_.entries()[*position].overlay.needs.value_or(Strings{}) : Strings{})
    next.push_back(catalog_.find(name));
  return std::ranges::any_of(next, [&](const Row* row) { return row != nullptr && leads_to(*row, to, seen); });
}

Strings RowAdder::features_that_come_on(const Row& row, const std::optional<Version>& version) {
  Strings names;
  for (const Feature& feature : row.features) {
    const std::vector<RowRequest> needs = needs_in(feature.keys.of(version));
    const auto is_there = [&](const RowRequest& need) {
      const Row* needed = catalog_.find(need.name);
      std::set<const Row*> seen;
      return needed != nullptr && has(*needed) && !leads_to(*needed, row, seen);
    };
    if (!needs.empty() && std::ranges::all_of(needs, is_there)) names.push_back(feature.name);
  }
  return names;
}

RowAdder::Release RowAdder::choose_release(const Row& row, const std::string& version, const std::string& least) const
    try {
  if (!row.releases.empty()) {
    const ArchiveSource archive = choose_archive(row, version);
    return {archive, Version::parse(tag_of(archive))};
  }
  return choose_tag(row, version, least);
} catch (const Error& error) {
  throw error.within("for the row of " + row.name);
}

RowAdder::Release RowAdder::choose_tag(const Row& row, const std::string& version, const std::string& least) const {
  Source source = row.source.value();
  const std::string own_range = has_range(source) ? selector_of(source) : "";
  if (version.empty() && !selector_of(source).empty() && own_range.empty())
    return {source, version_in_row(row, source)};
  if (!version.empty() && !is_range(version)) {
    set_selector(source, selector_for(project_, source, version, row.tag_prefix));
    return {source, version_in_row(row, source)};
  }
  const bool has_own_series = !row.tag_prefix.empty() || newest_in_series(project_, source, "");
  const std::string series = has_own_series ? row.tag_prefix : newest_series(project_, source);
  const auto newest_in = [&](const std::string& range) { return newest_in_series(project_, source, series, range); };
  const std::string range = version.empty() ? own_range : version;
  auto newest = least.empty() || contains(range, "|") ? std::nullopt : newest_in(range + ' ' + least);
  if (!newest) newest = newest_in(range);
  // Some repositories have nothing but tags that read as pre-releases.
  if (!newest && range.empty()) newest = newest_in("*");
  if (!newest && !range.empty()) {
    throw Error(ErrorKind::absent,
                fmt::format("{} has no version {}\n  {}", origin_of(source), range,
                            list_versions(versions_in_series(source, project_.source().tags(source), series))),
                "name one that it has");
  }
  // A range chooses only among a repository's own versions.
  const bool keeps_range = !version.empty() && newest && version_of(source, newest->tag);
  set_selector(source, keeps_range ? version : newest.value_or(TaggedVersion{}).tag);
  return newest ? Release{source, newest->version, newest->tag} : Release{source};
}

Value RowAdder::entry_for(const Change& change) const {
  Source source = change.source.value();
  Value entry = keys_of_source(source);
  if (written_name({.source = source}) != change.name) entry.children.push_back(Value::of("as", change.name));
  if (!change.is_direct) entry.children.push_back(Value::of("indirect", "true"));
  Value keys = change.keys;
  // With a part of its needs written, it would never get the rest.
  if (const auto needs = keys.take("needs"); needs && !change.lacks_needs) entry.children.push_back(*needs);
  entry.merge(keys);
  auto* git = std::get_if<GitSource>(&source);
  if (git == nullptr || entry.find("submodules") != nullptr) return entry;
  if (has_range(source)) *git = {.url = git->url, .rev = change.checkout_rev};
  const Value* subdir = entry.find("subdir");
  if (!submodules_needed(project_.git().checkout(*git).folder, change.name, subdir != nullptr ? subdir->text() : "")
           .empty())
    entry.children.push_back(Value::of("submodules", "true"));
  return entry;
}

void RowAdder::change_entry(const Change& change, ManifestEditor& editor) const {
  const std::size_t position = change.position.value_or(0);
  const Entry& old = draft_.entries()[position];
  if (change.is_direct && old.indirect) {
    editor.remove_key(position, "indirect");
    project_.context().reporter.status(change.name + " is no longer indirect");
  }
  if (change.source && std::holds_alternative<Reference>(*change.source)) {
    editor.set_source(position, std::get<Reference>(*change.source).str());
  } else if (change.source) {
    const Value keys = keys_of_source(*change.source);
    for (const char* key : {"version", "rev", "sha256"}) {
      if (keys.find(key) == nullptr) editor.remove_key(position, key);
    }
    editor.merge_keys(position, keys);
  }
  // Once it has `needs`, it gets nothing else.
  if (!old.overlay.needs && change.keys.find("needs") != nullptr) {
    for (const std::size_t used : draft_.used_by(position))
      editor.merge_keys(position, Value::map_of({Value::list_of("needs", {draft_.name_at(used)})}));
  }
  editor.merge_keys(position, change.keys);
  if (change.source) warn_of_other_keys(position, old.source, editor, catalog_, project_);
}

std::vector<std::size_t> RowAdder::write(ManifestEditor& editor) {
  for (const auto& [row, requests] : std::exchange(later_features_, {})) {
    for (const RowRequest& request : requests) add_indirect(request);
  }
  for (const Change& change : changes_) {
    if (change.source && !has_range(*change.source)) project_.source().expect(*change.source);
  }
  ManifestEditor edited = editor;
  std::vector<std::size_t> positions;
  for (const Change& change : changes_) {
    if (change.position) {
      change_entry(change, edited);
    } else {
      edited.append(entry_for(change));
      // What cannot be fetched must fail here, where it is known whose need it is.
      if (change.source && !has_range(*change.source)) static_cast<void>(project_.source().fetch(*change.source));
    }
    if (change.source) positions.push_back(change.position.value_or(edited.size() - 1));
  }
  editor = std::move(edited);
  Reporter& reporter = project_.context().reporter;
  for (const auto& [row, index] : by_row_) {
    const Change& change = changes_[index];
    if (!change.features.empty())
      reporter.status(fmt::format("{} has these features on: {}", change.name, join(change.features, ", ")));
    if (change.source && row->is_untried())
      reporter.warning(fmt::format("the row of {} has not been tried, so its entry may need more keys", row->name));
  }
  return positions;
}

}  // namespace stax
