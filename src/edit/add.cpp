#include "edit/add.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.h"
#include "edit/edit.h"
#include "edit/fit.h"
#include "edit/pasted_source.h"
#include "fetch/git_files.h"
#include "format/entry_reader.h"
#include "format/manifest_reader.h"
#include "resolve/requirement.h"
#include "resolve/version_catalog.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

// What is to be written. The first key names the source.
struct NewEntry {
  Source source;
  std::vector<std::pair<std::string, std::string>> keys;
};

using TagsByOrigin = std::map<std::string, std::string>;

bool is_range(std::string_view version) {
  return version.find_first_of("^~<>=*| ") != version.npos || version.ends_with(".x");
}

class Adder {
 public:
  // Where a version is left to choose, it takes the one in `fitting`, else the newest.
  Adder(ManifestEditor& editor, Project& project, const Addition& addition, TagsByOrigin fitting)
      : editor_(editor), project_(project), addition_(addition), chosen_(std::move(fitting)) {}

  // Gives their names.
  Strings add_all() {
    Strings names;
    for (const std::string& text : addition_.sources) names.push_back(add(text));
    return names;
  }

  [[nodiscard]] const TagsByOrigin& chosen() const noexcept { return chosen_; }

 private:
  std::string add(const std::string& text) {
    NewEntry entry = entry_for(PastedSource::parse(text));
    const std::string origin = origin_of(entry.source);
    if (!origins_.insert(origin).second)
      throw Error(ErrorKind::invalid_input, fmt::format("{} is named twice", origin), "keep one of the two");
    const std::vector<Entry>& entries = project_.manifest().entries;
    if (const auto index = declared_at(origin)) {
      change(*index, entry);
      return name_of(entries[*index], project_);
    }
    if (!addition_.as.empty()) entry.keys.emplace_back("as", addition_.as);
    const auto& [key, value] = entry.keys.front();
    if (entry.keys.size() == 1 && (key == "ref" || key == "path")) {
      editor_.append(value, "");
    } else {
      editor_.append(entry.keys);
    }
    return name_of({.source = entry.source, .as = addition_.as}, project_);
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

  void change(std::size_t index, const NewEntry& entry) {
    const Entry& old = project_.manifest().entries[index];
    const std::string& location = entry.keys.front().second;
    match(
        old.source, [&](const Reference&) { editor_.set_source(index, location); },
        [&](const LocalPath&) { editor_.set_source(index, location); },
        [&](const GitSource&) {
          for (const auto& [key, value] : std::span(entry.keys).subspan(1)) {
            if (key == "rev" || key == "version") editor_.set_key(index, key, value, key == "rev" ? "version" : "rev");
            if (key == "subdir" || (key == "submodules" && !old.overlay.submodules)) editor_.set_key(index, key, value);
          }
        },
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
    const std::string text = path_key(typed.starts_with('/') ? folder : folder.lexically_relative(project_.folder()));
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
      text += ':' + (pasted.version.empty() ? default_tag(reference) : selector_for(reference, pasted.version));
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
      const std::string selector = selector_for(git, pasted.version);
      (is_range(selector) ? git.version : git.rev) = selector;
    } else if (git.rev.empty()) {
      git.rev = choose_version(git).value_or("");
    }
    NewEntry entry{git, {{"git", git.url}}};
    if (!git.version.empty()) entry.keys.emplace_back("version", git.version);
    if (!git.rev.empty()) entry.keys.emplace_back("rev", checked_git_rev(git.rev));
    if (!git.version.empty()) git.rev = newest_version(git).value_or("");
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

  // The tag that spells a version, as in v1.2.0 or x-1_2_0. The start of a version, such as 10, means its newest.
  std::string selector_for(const Source& source, const std::string& version) {
    if (is_range(version)) {
      static_cast<void>(Range::parse(version));
      return version;
    }
    const auto wanted = Version::parse(version);
    const Strings& tags = project_.source().tags(source);
    if (!wanted || std::ranges::count(tags, version) > 0) return version;
    const std::vector<TaggedVersion> versions = versions_among(source, tags);
    const Range range = Range::parse(version);
    const TaggedVersion* best = best_version(
        versions, Policy::Select::highest, [&](const Version& one) { return range.fits(one); }, range.is_exact());
    if (best != nullptr) return best->tag;
    throw Error(ErrorKind::absent,
                fmt::format("{} has no version {}\n  {}", origin_of(source), version, list_versions(versions)),
                "name one that it has");
  }

  std::optional<std::string> newest_version(const Source& source) {
    std::vector<TaggedVersion> versions = versions_among(source, project_.source().tags(source));
    std::erase_if(versions, [&](const TaggedVersion& one) {
      return one.yanked || !admits(source, one.tag) || (!has_range(source) && !one.version.prerelease.empty());
    });
    return versions.empty() ? std::nullopt : std::optional(versions.back().tag);
  }

  std::optional<std::string> choose_version(const Source& source) {
    const auto newest = newest_version(source);
    return newest ? std::optional(chosen_.try_emplace(origin_of(source), *newest).first->second) : std::nullopt;
  }

  ManifestEditor& editor_;
  Project& project_;
  const Addition& addition_;
  TagsByOrigin chosen_;
  std::set<std::string> origins_;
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

Strings add_entries(ManifestEditor& editor, Project& project, const Addition& addition) {
  if (!addition.as.empty() && addition.sources.size() > 1)
    throw Error(ErrorKind::invalid_input, "--as names one package, and there are several", "add that one by itself");
  const StoreLease lease(project.store());
  ManifestEditor draft = editor;
  Adder with_newest(draft, project, addition, {});
  with_newest.add_all();
  return Adder(editor, project, addition, fitted_to_graph(with_newest.chosen(), draft, project)).add_all();
}

}  // namespace stax
