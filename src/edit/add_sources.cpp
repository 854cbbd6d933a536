#include "edit/add_sources.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.h"
#include "edit/edit.h"
#include "edit/fit.h"
#include "edit/pasted_source.h"
#include "edit/tags.h"
#include "fetch/git_files.h"
#include "format/entry_reader.h"
#include "format/manifest_reader.h"

namespace stax {
namespace {

// What is to be written. The first key names the source.
struct NewEntry {
  Source source;
  std::vector<std::pair<std::string, std::string>> keys;
};

using TagsByOrigin = std::map<std::string, std::string>;

class Adder {
 public:
  // Where a version is left to choose, it takes the one in `fitting`, else the newest.
  Adder(ManifestEditor& editor, Project& project, const Addition& addition, TagsByOrigin fitting)
      : editor_(editor), project_(project), addition_(addition), chosen_(std::move(fitting)) {}

  std::vector<std::size_t> add_all() {
    std::vector<std::size_t> positions;
    for (const std::string& text : addition_.sources) positions.push_back(add(text));
    return positions;
  }

  void append(const PastedSource& pasted) { append(entry_for(pasted)); }

  // One line for each package that has got a tag of another series.
  [[nodiscard]] const Strings& remarks() const noexcept { return remarks_; }
  [[nodiscard]] const TagsByOrigin& chosen() const noexcept { return chosen_; }

 private:
  std::size_t add(const std::string& text) {
    NewEntry entry = entry_for(PastedSource::parse(text));
    const std::string origin = origin_of(entry.source);
    if (!origins_.insert(origin).second)
      throw Error(ErrorKind::invalid_input, fmt::format("{} is named twice", origin), "keep one of the two");
    if (const auto index = declared_at(origin)) {
      change(*index, entry);
      editor_.remove_key(*index, "indirect");
      return *index;
    }
    append(std::move(entry));
    return editor_.size() - 1;
  }

  void append(NewEntry entry) {
    if (!addition_.as.empty()) entry.keys.emplace_back("as", addition_.as);
    const auto& [key, value] = entry.keys.front();
    if (entry.keys.size() == 1 && (key == "ref" || key == "path")) return editor_.append(value, "");
    Value map = Value::map_of({});
    for (const auto& [name, written] : entry.keys) map.children.push_back(Value::of(name, written));
    editor_.append(map);
  }

  [[nodiscard]] std::optional<std::size_t> declared_at(const std::string& origin) const {
    const std::vector<Entry>& entries = project_.manifest().entries;
    std::optional<std::size_t> index;
    for (std::size_t i = 0; i < entries.size(); ++i) {
      const bool has_the_name = addition_.as.empty() || addition_.as == written_name(entries[i]);
      if (origin_of(entries[i].source) != origin || !has_the_name) continue;
      if (index)
        throw entries[i].where.error(fmt::format("{} is declared more than once", origin),
                                     "say which to change, with --as");
      index = i;
    }
    return index;
  }

  void change_git(std::size_t index, const Entry& old, const NewEntry& entry) {
    if (!old.label.empty()) editor_.remove_key(index, "version");
    for (const auto& [key, value] : std::span(entry.keys).subspan(1)) {
      if (key == "rev" || key == "version") editor_.set_key(index, key, value, key == "rev" ? "version" : "rev");
      if (key == "subdir" || (key == "submodules" && !old.overlay.submodules)) editor_.set_key(index, key, value);
    }
  }

  void change(std::size_t index, const NewEntry& entry) {
    const Entry& old = project_.manifest().entries[index];
    const std::string& location = entry.keys.front().second;
    match(
        old.source, [&](const Reference&) { editor_.set_source(index, location); },
        [&](const LocalPath&) { editor_.set_source(index, location); },
        [](const ProvidedSource&) {},  // No text that is pasted has this origin.
        [&](const GitSource&) { change_git(index, old, entry); },
        [&](const ArchiveSource& archive) {
          if (archive.url == location && entry.keys.size() == 1) return;
          editor_.set_source(index, location);
          const std::string version = tag_of(entry.source);
          if (!version.empty() && (!archive.version.empty() || entry.keys.size() > 1))
            editor_.set_key(index, "version", version);
          if (archive.digest && archive.url != location)
            editor_.set_key(index, "sha256", project_.source().fetch(entry.source).digest->hex());
        });
  }

  NewEntry entry_for(PastedSource pasted) {
    using enum PastedSource::Kind;
    if (pasted.kind == address) pasted.kind = kind_at(pasted.location);
    if (pasted.kind == path) return path_entry(pasted.location);
    if (pasted.kind == git) return git_entry(pasted);
    if (pasted.kind == reference) return reference_entry(pasted);
    NewEntry entry{ArchiveSource{checked_archive_url(pasted.location), pasted.version}, {{"url", pasted.location}}};
    if (!pasted.version.empty()) entry.keys.emplace_back("version", pasted.version);
    return entry;
  }

  // If it is none of them, git's complaint is the likeliest to help.
  PastedSource::Kind kind_at(const std::string& url) {
    const auto failure_of = [](const auto& ask) -> std::optional<Error> {
      try {
        static_cast<void>(ask());
        return std::nullopt;
      } catch (const Error& error) {
        return error;
      }
    };
    PackageSource& source = project_.source();
    const auto not_git = failure_of([&] { return source.tags(GitSource{.url = checked_git_url(url)}); });
    if (!not_git) return PastedSource::Kind::git;
    if (!failure_of([&] { return source.tags(Reference::parse(url)); })) return PastedSource::Kind::reference;
    const auto not_archive = failure_of([&] { return source.fetch(ArchiveSource{checked_archive_url(url)}).digest; });
    if (!not_archive) return PastedSource::Kind::archive;
    throw Error(not_archive->kind() == ErrorKind::unusable ? *not_archive : *not_git);
  }

  [[nodiscard]] NewEntry path_entry(const std::string& typed) const {
    const fs::path folder = fs::absolute(typed_path(typed)).lexically_normal();
    const std::string text = path_key(is_absolute_path(typed) ? folder : folder.lexically_relative(project_.folder()));
    return {parse_source(text, {.folder = project_.folder()}), {{"path", text}}};
  }

  NewEntry reference_entry(const PastedSource& pasted) {
    const std::string& own = project_.manifest().registry;
    const std::string& registry = addition_.registry.empty() ? project_.registry_prefix() : addition_.registry;
    const Reference reference = Reference::parse(pasted.location, registry);
    std::string text = Reference::parse(pasted.location, own) == reference ? pasted.location : reference.str();
    const bool is_bare = reference.selector.empty() && !reference.digest;
    if (!is_bare && !pasted.version.empty())
      throw Error(ErrorKind::invalid_input, fmt::format("{} has a version already", text), "keep one of the two");
    if (is_bare)
      text +=
          ':' + (pasted.version.empty() ? default_tag(reference) : selector_for(project_, reference, pasted.version));
    return {parse_source(text, {.registry = own}), {{"ref", text}}};
  }

  std::string default_tag(const Reference& reference) {
    const Member* member = project_.workspace().member_meant_by(reference, project_.folder());
    if (member != nullptr) return Tag::is_valid(member->manifest().version) ? member->manifest().version : "latest";
    if (const auto newest = choose_version(reference)) return *newest;
    if (std::ranges::count(project_.source().tags(reference), "latest") > 0) return "latest";
    throw Error(ErrorKind::unresolvable, fmt::format("{} has no stable version", reference.repository.str()),
                fmt::format("name a tag, as in `stax add {}:TAG`", reference.repository.str()));
  }

  NewEntry git_entry(const PastedSource& pasted) {
    GitSource git{.url = checked_git_url(pasted.location), .rev = pasted.rev};
    std::string subdir;
    if (pasted.may_hold_folder) subdir = take_folder_from_rev(git);
    if (!pasted.version.empty()) {
      const std::string selector = selector_for(project_, git, pasted.version);
      (is_range(selector) ? git.version : git.rev) = selector;
    } else if (git.rev.empty()) {
      git.rev = choose_version(git).value_or("");
    }
    NewEntry entry{git, {{"git", git.url}}};
    if (!git.version.empty()) entry.keys.emplace_back("version", git.version);
    if (!git.rev.empty()) entry.keys.emplace_back("rev", checked_git_rev(git.rev));
    if (!git.version.empty()) git.rev = newest_in_series(project_, git, "", git.version).value_or(TaggedVersion{}).tag;
    const fs::path files = project_.git().checkout(git).folder;
    if (!subdir.empty() && fs::is_regular_file(files / subdir)) subdir.clear();  // a link to a file means its project
    if (!subdir.empty()) entry.keys.emplace_back("subdir", subdir);
    if (!submodules_needed(files, written_name({.source = git}), subdir).empty())
      entry.keys.emplace_back("submodules", "true");
    return entry;
  }

  // A branch may have slashes too, so only the repository's refs tell where the folder starts.
  std::string take_folder_from_rev(GitSource& git) {
    const std::string whole = git.rev;
    while (git.rev.find('/') != git.rev.npos && !project_.git().has_ref(git)) git.rev.resize(git.rev.rfind('/'));
    return whole.substr(std::min(git.rev.size() + 1, whole.size()));
  }

  std::optional<std::string> choose_version(const Source& source) {
    const std::string series = newest_series(project_, source);
    const auto newest = newest_in_series(project_, source, series);
    if (!newest) return std::nullopt;
    if (series.empty()) return chosen_.try_emplace(origin_of(source), newest->tag).first->second;
    remarks_.push_back(fmt::format("{} takes {}, as the tags that start with '{}' are its newest series",
                                   written_name({.source = source}), newest->tag, series));
    return newest->tag;
  }

  ManifestEditor& editor_;
  Project& project_;
  const Addition& addition_;
  TagsByOrigin chosen_;
  std::set<std::string> origins_;
  Strings remarks_;
};

// What the resolver takes if the entries that have these tags admit any version.
TagsByOrigin fitted_to_graph(TagsByOrigin tags, const ManifestEditor& edited, Project& project) {
  const std::vector<Entry> entries = parse_manifest(edited.bytes(), project.manifest().file).entries;
  Selectors ranges;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const auto open = tags.find(origin_of(entries[i].source));
    if (open != tags.end() && selector_of(entries[i].source) == open->second) ranges[i] = ">=0";
  }
  for (const auto& [position, tag] : newest_that_fit(ranges, edited, project))
    tags[origin_of(entries[position].source)] = tag;
  return tags;
}

}  // namespace

std::vector<std::size_t> add_sources(ManifestEditor& editor, Project& project, const Addition& addition) {
  ManifestEditor draft = editor;
  Adder with_newest(draft, project, addition, {});
  with_newest.add_all();
  for (const std::string& remark : with_newest.remarks()) project.context().reporter.status(remark);
  return Adder(editor, project, addition, fitted_to_graph(with_newest.chosen(), draft, project)).add_all();
}

void append_source(ManifestEditor& editor, Project& project, const PastedSource& pasted) {
  const Addition plain;
  Adder(editor, project, plain, {}).append(pasted);
}

}  // namespace stax
