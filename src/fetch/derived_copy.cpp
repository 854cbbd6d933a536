#include "fetch/derived_copy.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/temporary.h"
#include "base/text.h"
#include "git/commit_check.h"
#include "git/git_use.h"
#include "git/lfs.h"
#include "git/ref_notes.h"
#include "git/shallow_repository.h"
#include "git/submodules.h"

namespace stax {
namespace {

// To be raised when the same additions come to give other files.
constexpr std::string_view kDerivationFormat = "1";
constexpr std::size_t kLfsFilesInAWarning = 20;

// What a derived copy has that its original lacks.
struct Derivation {
  bool has_repository = false;
  bool has_expansions = false;
  std::string repository_tag;  // each tag is empty unless something asks for it
  std::string expansion_tag;
  std::vector<LfsFile> lfs_files;

  // A package that is not from a tag has an empty `tag`, and gets only its files.
  Derivation(const GitUse& use, const std::string& tag, std::vector<LfsFile> files)
      : has_repository(!tag.empty() && use.of_scripts != GitQuestion::none),
        has_expansions(!tag.empty() && use.of_placeholders != GitQuestion::none),
        repository_tag(use.of_scripts == GitQuestion::tag ? tag : ""),
        expansion_tag(use.of_placeholders == GitQuestion::tag ? tag : ""),
        lfs_files(std::move(files)) {}

  [[nodiscard]] DerivedCopy copy_of(const fs::path& original) const {
    DerivedCopy copy{.folder = original};
    if (const std::string& tag = std::max(repository_tag, expansion_tag); !tag.empty())
      copy.additions.emplace_back("tag", tag);
    if (has_repository) copy.additions.emplace_back("git repository", "shallow");
    if (has_expansions) copy.additions.emplace_back("export-subst", "expanded");
    std::string paths;
    for (const LfsFile& file : lfs_files) paths += file.path + '\0';
    if (!paths.empty()) copy.additions.emplace_back("Git LFS files", Digest::of(paths).str());

    std::string recipe(kDerivationFormat);
    for (const auto& [name, value] : copy.additions) recipe += fmt::format("\n{}: {}", name, value);
    if (!copy.additions.empty()) copy.folder += fmt::format("{}{:.16}", kDerivedMark, Digest::of(recipe).hex());
    return copy;
  }
};

std::string tag_in(std::string_view ref) {
  return std::string(ref.starts_with(kTagPrefix) ? ref.substr(kTagPrefix.size()) : "");
}

// Empty if the package is not from a tag, and nothing if only its server can tell.
std::optional<std::string> known_tag(const PackagePlan& package, const GitSource& source, const Store& store) {
  const std::string& key = package.overridden_to.empty() ? package.key : package.overridden_to;
  const bool is_from_range = key.starts_with(kGitPrefix) && !GitSource::from_key(key).version.empty();
  if (is_from_range && source.rev == package.version) return source.rev;
  const auto ref = known_ref(source, store);
  return ref ? std::optional(tag_in(*ref)) : std::nullopt;
}

std::vector<LfsFile> stored_lfs_files(const GitUse& use, const Store& store) {
  std::vector<LfsFile> files = use.lfs_files;
  std::erase_if(files, [&](const LfsFile& file) { return !has_lfs_object(store, file.object); });
  return files;
}

// The most complete derivation that has been carried out.
Derivation stored_derivation(const GitUse& use, const std::string& tag, const fs::path& original, const Store& store) {
  const auto is_stored = [&](const Derivation& one) { return fs::is_directory(one.copy_of(original).folder); };
  for (const std::string& name : {tag, std::string()}) {
    if (Derivation whole(use, name, use.lfs_files); is_stored(whole)) return whole;
    if (Derivation part(use, name, stored_lfs_files(use, store)); is_stored(part)) return part;
  }
  return {use, "", {}};
}

class Deriver {
 public:
  Deriver(const PackagePlan& package, const fs::path& original, const FetchContext& context)
      : package_(package),
        source_(std::get<GitSource>(package.files)),
        original_(original),
        context_(context),
        use_(read_git_use(original, context.store, context.environment)) {}

  fs::path run() && {
    if (use_.has_questions()) attempt(tag_failure_, [&] { tag_ = find_tag(); });
    if (const fs::path whole = Derivation(use_, tag_, use_.lfs_files).copy_of(original_).folder;
        !fs::is_directory(whole)) {
      fetch_lfs_objects();
      const std::vector<LfsFile> files = stored_lfs_files(use_, context_.store);
      if (!tag_.empty()) attempt(tag_failure_, [&] { add({use_, tag_, files}); });
      if (tag_.empty() || tag_failure_) attempt(lfs_failure_, [&] { add({use_, "", files}); });
    }
    const Derivation made = stored_derivation(use_, tag_, original_, context_.store);
    if (tag_failure_) warn(package_.name + " asks git for its version, and gets no answer", *tag_failure_);
    if (made.lfs_files.size() < use_.lfs_files.size()) warn_of_pointers(made);
    return made.copy_of(original_).folder;
  }

 private:
  // A build may do without what `step` brings, but not with bytes that are wrong.
  template <typename Step>
  static void attempt(std::optional<Error>& failure, const Step& step) {
    try {
      step();
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::integrity) throw;
      if (!failure) failure = error;
    }
  }

  [[nodiscard]] std::string find_tag() const {
    const auto known = known_tag(package_, source_, context_.store);
    return known ? *known : tag_in(context_.git.ref_of(source_));
  }

  // The package's own commit comes first, and each submodule before those inside it.
  [[nodiscard]] std::vector<Submodule> repositories() const {
    std::vector<Submodule> all =
        fetch_submodules(context_.git, source_, package_.overlay.submodules.value_or(Strings{}));
    all.insert(all.begin(), {.source = source_, .files = context_.git.checkout(source_).folder});
    return all;
  }

  static const Submodule& owner_of(const std::string& path, const std::vector<Submodule>& all) {
    return *std::ranges::find_if(all.rbegin(), all.rend(), [&](const Submodule& one) {
      return one.path.empty() || path.starts_with(one.path.string() + '/');
    });
  }

  void fetch_lfs_objects() {
    std::vector<LfsFile> missing = use_.lfs_files;
    std::erase_if(missing, [&](const LfsFile& file) { return has_lfs_object(context_.store, file.object); });
    if (missing.empty()) return;
    std::vector<Submodule> all;
    attempt(lfs_failure_, [&] { all = repositories(); });
    for (const Submodule& repository : all) {
      std::vector<Descriptor> objects;
      for (const LfsFile& file : missing) {
        if (&owner_of(file.path, all) == &repository) objects.push_back(file.object);
      }
      attempt(lfs_failure_, [&] { context_.git.fetch_lfs_objects(repository.source, objects); });
    }
  }

  void add(const Derivation& derivation) const {
    context_.store.add_folder(derivation.copy_of(original_).folder, [&](const fs::path& staging) {
      copy_tree(original_, staging);
      for (const auto& [path, object] : derivation.lfs_files)
        overwrite_with_lfs_object(staging / path, context_.store, object);
      if (derivation.has_expansions) expand_placeholders(staging, derivation.expansion_tag);
      if (derivation.has_repository) add_repositories(staging, derivation.repository_tag);
    });
  }

  // `git archive` leaves submodules out, so their placeholders stay.
  void expand_placeholders(const fs::path& copy, const std::string& tag) const {
    const TemporaryFolder scratch(context_.store.staging_folder());
    const ShallowRepository repository(scratch.path() / ".git", source_.commit, context_.git.commit_object(source_),
                                       tag, context_.environment);
    const std::vector<Submodule> all = repositories();
    for (const std::string& path : use_.files_with_placeholders) {
      if (!owner_of(path, all).path.empty()) continue;
      const std::string text = repository.expand_placeholders(read_file(copy / path).value_or(""));
      FileHandle::open(copy / path, OpenMode::truncate).write_all(text, copy / path);
    }
  }

  // A submodule gets a repository too, or it would take the package's tag for its own.
  void add_repositories(const fs::path& copy, const std::string& tag) const {
    for (const auto& [path, source, files] : repositories()) {
      // A patch may have removed a submodule's folder, or put a link in its place.
      if (!Inputs().leads_inside(copy / path, fs::canonical(copy)) || !fs::is_directory(copy / path)) continue;
      remove_tree(copy / path / ".git");
      const std::string object = context_.git.commit_object(source);
      const auto gitlinks = parse_gitlinks(read_file(gitlinks_note(context_.store, source.commit)).value_or(""));
      ShallowRepository(copy / path / ".git", source.commit, object, path.empty() ? tag : "", context_.environment)
          .check_out(files, gitlinks.value_or(Gitlinks{}), lost_modes_of(context_.store, source.commit));
    }
  }

  void warn_of_pointers(const Derivation& made) const {
    Strings paths;
    auto next = made.lfs_files.begin();  // both lists have the same order
    for (const LfsFile& file : use_.lfs_files) {
      if (next != made.lfs_files.end() && next->path == file.path) {
        ++next;
      } else {
        paths.push_back(printable(file.path));
      }
    }
    if (paths.size() > kLfsFilesInAWarning + 1) {
      paths[kLfsFilesInAWarning] = fmt::format("and {} more", paths.size() - kLfsFilesInAWarning);
      paths.resize(kLfsFilesInAWarning + 1);
    }
    warn(fmt::format("{} has Git LFS pointers in place of {}", package_.name, join(paths, ", ")),
         lfs_failure_.value_or(Error(ErrorKind::unavailable, "they did not arrive")));
  }

  // The cause may have passed by the next run, so that run has to try again.
  void warn(const std::string& what, const Error& reason) const {
    context_.environment.inputs().note_volatile(what);
    context_.reporter.warning(fmt::format("{}: {}\n  declared at {}{}", what, reason.cause(), package_.declared_at,
                                          reason.next_step().empty() ? "" : "\n  fix: " + reason.next_step()));
  }

  const PackagePlan& package_;
  const GitSource& source_;
  const fs::path& original_;
  const FetchContext& context_;
  GitUse use_;
  std::string tag_;
  std::optional<Error> tag_failure_;
  std::optional<Error> lfs_failure_;
};

}  // namespace

DerivedCopy find_derived_copy(const PackagePlan& package, const fs::path& original, const Store& store) {
  const auto* source = std::get_if<GitSource>(&package.files);
  const auto use = source != nullptr ? noted_git_use(original.filename(), store) : std::nullopt;
  if (!use) return {.folder = original};
  const std::string tag = use->has_questions() ? known_tag(package, *source, store).value_or("") : "";
  return stored_derivation(*use, tag, original, store).copy_of(original);
}

fs::path make_derived_copy(const PackagePlan& package, const fs::path& original, const FetchContext& context) {
  return std::holds_alternative<GitSource>(package.files) ? Deriver(package, original, context).run() : original;
}

}  // namespace stax
