#include "git/git_client.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "git/commit_check.h"
#include "git/commit_files.h"
#include "git/git_program.h"
#include "git/git_use.h"
#include "git/lfs.h"
#include "git/ref_notes.h"
#include "git/scratch_repository.h"
#include "git/vendored.h"
#include "store/size_limit.h"

namespace stax {
namespace {

// Runs a step that may be done without. Returns why a server or this machine did not allow it, or else nothing.
template <typename Step>
std::string unless_out_of_reach(const Step& step) {
  try {
    step();
    return "";
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::integrity) throw;
    return error.cause();
  }
}

// A layout also has each `rev` as it was written, which does not tell a tag from a branch.
std::optional<std::string> full_ref_among(const Refs& refs, const std::string& rev) {
  if (rev.starts_with("refs/")) return rev;
  for (const std::string& name : full_names_of(rev)) {
    if (refs.contains(name)) return name;
  }
  return std::nullopt;
}

}  // namespace

Strings GitClient::tags(const std::string& url) {
  Strings names;
  for (const auto& [name, commit] : refs(checked_git_url(url))) {
    if (name.starts_with(kTagPrefix)) names.push_back(name.substr(kTagPrefix.size()));
  }
  return names;
}

Checkout GitClient::checkout(const GitSource& source) {
  const std::string url = checked_git_url(source.url);
  std::string commit = id_of(source);
  if (!fs::is_directory(folder_of(commit))) {
    commit = downloads_.get(url + '#' + commit, [this, source, id = commit] { return download(source, id); });
  }
  // The refs are at hand now, and the build may come later and be offline.
  if (source.commit.empty() && !source.rev.empty() && !is_full_commit(source.rev)) {
    unless_out_of_reach([&] {
      if (const auto ref = full_ref_among(refs(url), source.rev))
        note_ref({.url = url, .commit = commit}, *ref, store_);
    });
  }
  return {.commit = commit, .folder = folder_of(commit)};
}

Gitlinks GitClient::gitlinks(const GitSource& source) {
  if (!fs::exists(checkout(source).folder / ".gitmodules")) return {};
  const fs::path note = gitlinks_note(store_, source.commit);
  const auto read = [&] { return parse_gitlinks(read_file(note).value_or("")); };
  if (!read()) downloads_.get(note, [this, source] { return download(source, source.commit); });
  if (auto links = read()) return std::move(*links);
  throw Error(ErrorKind::absent, fmt::format("the layout does not have the submodules of {}", source.url),
              "add them with `stax vendor --no-layout`, or do without the layout");
}

std::string GitClient::commit_object(const GitSource& source) {
  const fs::path note = commit_object_note(store_, source.commit);
  if (!fs::exists(note)) downloads_.get(note, [this, source] { return download(source, source.commit); });
  if (auto object = read_file(note)) return std::move(*object);
  throw Error(ErrorKind::absent, fmt::format("the layout has only the files of {}, and not its commit", source.url),
              "write it again with `stax vendor --no-layout`");
}

std::int64_t GitClient::commit_time(const GitSource& source) {
  const std::string object = commit_object(source);
  // The line is "committer NAME <ADDRESS> SECONDS ZONE".
  const std::size_t address_end = object.find("> ", object.find("\ncommitter "));
  std::int64_t seconds = 0;
  if (address_end != std::string::npos)
    std::from_chars(&object[address_end + 2], object.data() + object.size(), seconds);
  return seconds;
}

std::string GitClient::ref_of(const GitSource& source) {
  if (auto known = known_ref(source, store_)) return std::move(*known);
  std::optional<std::string> ref;
  take_from_cache(source.url, [&](const VendoredRepository& cached) {
    const Refs known = cached.refs();
    if (const auto name = full_ref_among(known, source.rev);
        name && known.contains(*name) && known.at(*name) == source.commit)
      ref = name;
  });
  if (!ref) ref = full_ref_among(refs(source.url), source.rev);
  if (ref) {
    note_ref(source, *ref, store_);
    return *ref;
  }
  if (layout_ != nullptr) {
    throw Error(ErrorKind::absent, fmt::format("the layout does not say whether '{}' is a tag", source.rev),
                "write it again with `stax vendor --no-layout`");
  }
  throw Error(ErrorKind::absent, fmt::format("{} no longer has a tag or branch '{}'", source.url, source.rev),
              "set `rev` to a commit, tag or branch that it has");
}

void GitClient::fetch_lfs_objects(const GitSource& source, std::vector<Descriptor> objects) {
  std::erase_if(objects, [&](const Descriptor& object) { return has_lfs_object(store_, object); });
  if (objects.empty()) return;
  check_download_size(objects);
  if (layout_ != nullptr)
    return VendoredRepository(*layout_, source.url).copy_lfs_objects(source.commit, objects, store_);
  const auto copy = [&](const VendoredRepository& cached) { cached.copy_lfs_objects(source.commit, objects, store_); };
  if (take_from_cache(source.url, copy)) return;
  require_network("the files in Git LFS of " + source.url);
  reporter_.status(fmt::format("fetching {} of {} from Git LFS", counted(objects.size(), "file"), source.url));
  download_lfs_objects(checked_git_url(source.url), checkout(source).folder, objects, store_, environment_);
}

void GitClient::vendor(const GitSource& source, const Strings& revs, Registry& destination) {
  const Checkout files = checkout(source);
  const VendoredRepository vendored(destination, source.url);
  if (!fs::exists(commit_object_note(store_, files.commit)) && layout_ == nullptr && !offline_) {
    try {
      static_cast<void>(download(source, files.commit));
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::absent && error.kind() != ErrorKind::unavailable) throw;
    }
  }
  if (!vendored.put_commit(files.commit, files.folder, store_))
    reporter_.warning(fmt::format("the layout's copy of {} cannot be checked against its commit", source.url));
  vendor_lfs_objects({.url = source.url, .commit = files.commit}, vendored);
  if (revs.empty()) return;
  Refs named;
  for (const std::string& rev : revs) {
    named.emplace(rev.empty() ? "HEAD" : rev, files.commit);
    // A build from the layout warns if it needs a full name that is missing.
    unless_out_of_reach([&] {
      const std::string ref = ref_of({.url = source.url, .rev = rev, .commit = files.commit});
      if (!ref.empty()) named.emplace(ref, files.commit);
    });
  }
  vendored.put_refs(std::move(named));
}

void GitClient::push_to_cache(const GitSource& source, const Strings& revs, CacheRepository& cache) {
  cache.attempt_push(source.url, [&] {
    CachedSources sources(cache);
    const VendoredRepository cached(sources, source.url);
    const auto has_revs = [&] {
      if (revs.empty()) return true;
      if (!sources.has_whole(cached.repository(), cached.refs_tag())) return false;
      const Refs known = cached.refs();
      return std::ranges::all_of(revs, [&](const std::string& rev) {
        const auto found = known.find(rev.empty() ? "HEAD" : rev);
        return found != known.end() && found->second == source.commit;
      });
    };
    if (!refused_.contains(source.url) && sources.has_whole(cached.repository(), Tag::parse(source.commit)) &&
        has_revs())
      return;
    vendor(source, revs, sources);
    reporter_.status(fmt::format("pushed {} at {:.12} to the build cache", source.url, source.commit));
  });
}

bool GitClient::take_from_cache(const std::string& url, const std::function<void(const VendoredRepository&)>& take) {
  CacheRepository* cache = layout_ == nullptr ? cache_() : nullptr;
  return cache != nullptr && cache->attempt(fmt::format("not using the copy of {} in", url), [&] {
    CachedSources sources(*cache);
    try {
      take(VendoredRepository(sources, url));
    } catch (const Error&) {
      const std::scoped_lock lock(mutex_);
      refused_.insert(url);
      throw;
    }
  });
}

void GitClient::vendor_lfs_objects(const GitSource& source, const VendoredRepository& destination) {
  const std::vector<LfsFile> files = read_git_use(folder_of(source.commit), store_, environment_).lfs_files;
  std::vector<Descriptor> objects;
  for (const LfsFile& file : files) objects.push_back(file.object);
  const std::string fault = unless_out_of_reach([&] { fetch_lfs_objects(source, objects); });
  std::erase_if(objects, [&](const Descriptor& object) { return !has_lfs_object(store_, object); });
  if (!objects.empty()) destination.put_lfs_objects(source.commit, std::move(objects), store_);
  Strings missing;
  for (const LfsFile& file : files) {
    if (!has_lfs_object(store_, file.object)) missing.push_back(printable(file.path));
  }
  if (!missing.empty()) {
    reporter_.warning(fmt::format("the layout's copy of {} has Git LFS pointers in place of {}: {}", source.url,
                                  join(missing, ", "), fault));
  }
}

const Refs& GitClient::refs(const std::string& url) {
  return refs_.get(url, [this, url] {
    if (layout_ != nullptr) return VendoredRepository(*layout_, url).refs();
    require_network("the tags and branches of " + url);
    reporter_.detail("git ls-remote " + url);
    const CommandResult result = run_remote_git(
        url, [](const std::string& address) { return Command{.arguments = {"ls-remote", "--", address}}; },
        environment_);
    if (result.status != 0) throw remote_failure(url, result);
    return parse_refs(result.output);
  });
}

// A full id, or the start of one.
std::string GitClient::id_of(const GitSource& source) {
  if (!source.commit.empty()) return checked_commit(source.commit);
  if (is_full_commit(source.rev)) return to_lower(source.rev);
  const Refs& known = refs(source.url);
  if (const auto name = find_ref(known, source.rev)) return known.at(*name);
  if (may_be_commit(source.rev) && layout_ == nullptr && !known.empty()) return to_lower(source.rev);
  throw Error(ErrorKind::absent,
              fmt::format("{}{} has no {}", layout_ != nullptr ? "the layout's copy of " : "", source.url,
                          source.rev.empty() ? "default branch" : fmt::format("tag or branch '{}'", source.rev)),
              "set `rev` to a commit, tag or branch that it has");
}

std::string GitClient::download(const GitSource& source, const std::string& id) {
  if (layout_ != nullptr) {
    if (!VendoredRepository(*layout_, source.url).copy_to_store(id, store_)) {
      reporter_.warning(fmt::format(
          "the layout's copy of {} cannot be checked against its commit; `stax vendor --no-layout` may repair that",
          source.url));
    }
    return id;
  }
  const auto copy = [&](const VendoredRepository& cached) { cached.copy_proved_to_store(id, store_); };
  if (is_full_commit(id) && take_from_cache(source.url, copy)) {
    reporter_.status(fmt::format("fetched {} at {:.12} from the build cache", source.url, id));
    return id;
  }
  require_network(fmt::format("commit {} of {}", id, source.url));
  reporter_.status(fmt::format("fetching {} at {:.12}", source.url, id));
  reporter_.detail(fmt::format("git fetch {} {}", source.url, id));
  const ScratchRepository repository(store_.staging_folder(),
                                     is_full_commit(id) ? id : refs(source.url).begin()->second, environment_);
  std::string commit = fetch(repository, source, id);
  store_.add_folder(folder_of(commit), [&](const fs::path& staging) {
    note_lost_modes(store_, commit, write_commit(repository, commit, staging));
  });
  if (const Gitlinks links = read_gitlinks(repository, commit);
      !links.empty() || fs::exists(folder_of(commit) / ".gitmodules"))
    store_.write_note(gitlinks_note(store_, commit), compact_json(links));
  repository.read({.arguments = {"cat-file", "commit", commit}}, [&](ByteStream& object) {
    store_.write_note(commit_object_note(store_, commit), read_all(object, kMaxMetadataBytes, "the commit's message"));
  });
  return commit;
}

// Tries the cheapest way first: the commit alone, then a ref that points at it, then all of history.
std::string GitClient::fetch(const ScratchRepository& repository, const GitSource& source, const std::string& id) {
  using Depth = ScratchRepository::Depth;
  const auto fetch_tip = [&](const std::string& name) {
    return repository.fetch(source.url, {name}, Depth::tip).status == 0 ? repository.find_commit(id) : std::nullopt;
  };
  if (const auto commit = is_full_commit(id) ? fetch_tip(id) : std::nullopt) return *commit;

  const Refs& known = refs(source.url);  // throws if the server is what is wrong
  const auto tip = std::ranges::find(known, id, &Refs::value_type::second);
  if (const auto commit = tip != known.end() ? fetch_tip(tip->first) : std::nullopt) return *commit;

  // Under names of our own, so that no tag can pass for an abbreviated id.
  Strings refspecs{"refs/heads/*:refs/fetched/heads/*", "refs/tags/*:refs/fetched/tags/*"};
  if (const auto name = find_ref(known, source.rev)) refspecs.push_back(*name);
  const CommandResult result = repository.fetch(source.url, refspecs, Depth::history);
  if (const auto commit = result.status == 0 ? repository.find_commit(id) : std::nullopt) return *commit;
  if (result.status != 0 && !known.empty()) throw remote_failure(source.url, result);
  throw Error(ErrorKind::absent,
              fmt::format("{} has no commit {}{}", source.url, id, is_full_commit(id) ? "" : ", or more than one"),
              source.commit.empty() ? "set `rev` to a tag, a branch or the full id of a commit that it has"
                                    : "its history may have been rewritten: refresh the lock to choose again");
}

fs::path GitClient::folder_of(const std::string& commit) const {
  return store_.packages_folder() / digest_of_commit(commit).hex();
}

void GitClient::require_network(const std::string& what) const {
  if (!offline_) return;
  throw Error(ErrorKind::unavailable, fmt::format("cannot fetch {} while offline", what),
              "run once without --offline, or use a layout");
}

}  // namespace stax
