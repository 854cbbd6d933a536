#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "edit/edit.h"
#include "edit/fit.h"
#include "edit/indirect.h"
#include "edit/reachable_catalog.h"
#include "edit/row_changes.h"
#include "edit/tags.h"

namespace stax {
namespace {

// Then the registry has no say, and may not even have it.
bool is_overridden(const Project& project, const Source& source) {
  return std::ranges::count(project.workspace().manifest().overrides, origin_of(source), &Override::origin) > 0;
}

// By its name, by its repository or path, or as "org--name".
bool answers_to(const Entry& entry, const Project& project, const std::string& name) {
  const std::string origin = origin_of(entry.source);
  const bool is_qualified = name.find("--") != std::string::npos || name.find('/') != std::string::npos;
  const auto spelled = is_qualified || is_path(name) ? source_of_key(typed_path(name).string()) : std::nullopt;
  const std::string key = spelled ? lock_key(*spelled) : name;
  return name == name_of(entry, project) || name == origin || key == origin || key == lock_key(entry.source) ||
         (is_qualified && origin.ends_with('/' + replace_all(name, "--", "/")));
}

// The tag to raise an entry to. What a digest pins stays.
std::optional<std::string> higher_tag(Project& project, const Entry& entry) {
  const std::string tag = tag_of(entry.source);
  const auto current = series_version_of(entry.source, tag);
  const bool is_pinned = match<bool>(
      entry.source, [](const Reference& reference) { return reference.digest.has_value(); },
      [&](const GitSource&) { return tag.find_first_of("._-") == std::string::npos; },  // a commit may be all digits
      [](const ArchiveSource&) { return true; }, [](const LocalPath&) { return true; },
      [](const ProvidedSource&) { return true; });
  if (!current || is_pinned || entry.peer || is_overridden(project, entry.source)) return std::nullopt;
  try {
    const auto newest = newest_in_series(project, entry.source, current->prefix);
    if (newest && newest->version > current->version) return newest->tag;
  } catch (const Error& error) {
    if (!entry.optional || error.kind() != ErrorKind::absent) throw;
  }
  return std::nullopt;
}

// That version, and the stable ones after it.
std::string from_now_on(const Source& source) {
  const Version now = *version_of(source, tag_of(source));
  const std::string numbers = fmt::format("{}.{}.{}", now.numbers[0], now.numbers[1], now.numbers[2]);
  return now.prerelease.empty() ? ">=" + numbers : fmt::format(">={0} || ={0}-{1}", numbers, join(now.prerelease, "."));
}

}  // namespace

std::string name_of(const Entry& entry, const Project& project) {
  const LocalPath* local = as_local(entry.source);
  if (local != nullptr && entry.as.empty()) {
    try {
      const Package package = read_local_package(project.folder() / local->path);
      if (const std::string& own = package.manifest().name; !own.empty()) return own;
    } catch (const Error&) {
      // A broken package can still be removed, by its folder's name.
    }
  }
  return written_name(entry);
}

void remove_entry(ManifestEditor& editor, Project& project, const std::string& name) {
  const std::vector<Entry>& entries = project.manifest().entries;
  Strings known;
  std::set<std::string> origins;
  std::vector<std::size_t> positions;
  for (std::size_t i = entries.size(); i-- > 0;) {
    known.push_back(name_of(entries[i], project));
    if (!answers_to(entries[i], project, name)) continue;
    origins.insert(origin_of(entries[i].source));
    positions.push_back(i);
  }
  if (origins.empty()) throw unknown_name("declared package", name, known);
  if (origins.size() > 1) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' names more than one package", name),
                "name one of " + join(Strings(origins.begin(), origins.end()), ", "));
  }
  remove_with_indirect(editor, project, positions);
}

void bump_entries(ManifestEditor& editor, Project& project, const Strings& names) {
  const std::vector<Entry>& entries = project.manifest().entries;
  Selectors newest;
  Selectors ranges;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const auto is_named = [&](const std::string& name) { return answers_to(entries[i], project, name); };
    if (!names.empty() && std::ranges::none_of(names, is_named)) continue;
    if (const auto tag = higher_tag(project, entries[i])) {
      newest[i] = *tag;
      if (version_of(entries[i].source, *tag)) ranges[i] = from_now_on(entries[i].source);
    }
  }
  Selectors tags = newest_that_fit(ranges, editor, project, /*refresh_all=*/names.empty());
  tags.merge(newest);
  std::vector<std::size_t> raised;
  for (const auto& [position, tag] : tags) {
    const Source& source = entries[position].source;
    if (version_of(source, tag) && version_of(source, tag) <= version_of(source, tag_of(source))) continue;
    if (!entries[position].label.empty()) editor.remove_key(position, "version");
    const std::string written = editor.source(position);
    editor.set_source(position, written.substr(0, written.rfind(tag_of(source))) + tag);
    raised.push_back(position);
  }
  if (raised.empty()) return;
  if (const auto catalog = open_catalog_if_reachable(project, "the raised entries were not compared with their rows")) {
    for (const std::size_t position : raised)
      warn_of_other_keys(position, entries[position].source, editor, *catalog, project);
  }
}

}  // namespace stax
