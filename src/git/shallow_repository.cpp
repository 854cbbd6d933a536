#include "git/shallow_repository.h"

#include <fmt/core.h>

#include "base/git.h"
#include "base/temporary.h"
#include "base/text.h"
#include "git/commit_check.h"
#include "git/git_use.h"
#include "git/refs.h"

namespace stax {
namespace {

// A fixed `abbrev` keeps the user's own setting out of a build. No submodule is active, so `git submodule update`
// fetches nothing that the lock does not have.
constexpr const char* kRepositorySettings = R"([core]
	repositoryformatversion = {}
	bare = false
	worktree = ..
	logAllRefUpdates = false
	abbrev = 7
[submodule]
	active = :(exclude)*
{})";

std::string header_of(std::string_view object, std::string_view name) {
  for (const std::string_view line : split(object, '\n')) {
    if (const auto [key, value] = split_once(line, ' '); key == name) return std::string(value);
  }
  return "";
}

}  // namespace

ShallowRepository::ShallowRepository(const fs::path& git_dir, std::string commit, const std::string& object,
                                     const std::string& tag, const Environment& environment)
    : git_dir_(fs::absolute(git_dir)),
      commit_(std::move(commit)),
      tree_(header_of(object, "tree")),
      environment_(environment) {
  const bool is_sha256 = commit_.size() == 64;
  for (const char* folder : {"objects", "refs/heads", "refs/tags"}) create_folders(git_dir_ / folder);
  update_file(git_dir_ / "config", fmt::format(kRepositorySettings, is_sha256 ? 1 : 0,
                                               is_sha256 ? "[extensions]\n\tobjectFormat = sha256\n" : ""));
  update_file(git_dir_ / "HEAD", "ref: refs/heads/unborn\n");
  const auto add = [&](const char* type, const std::string& content) {
    return std::string(trim(git({"hash-object", "-w", "--literally", "--stdin", "-t", type}, content)));
  };
  if (add("commit", object) != commit_) {
    throw Error(ErrorKind::unusable, fmt::format("the store's record of commit {} is damaged", commit_),
                "remove the package with `stax cache clean`");
  }
  if (tag.empty()) return;
  const std::string id = add("tag", fmt::format("object {0}\ntype commit\ntag {1}\ntagger {2}\n\n{1}\n", commit_, tag,
                                                header_of(object, "committer")));
  run({"update-ref", std::string(kTagPrefix) + tag, id});
}

std::string ShallowRepository::expand_placeholders(std::string_view text) const {
  std::string expanded;
  std::size_t done = 0;
  for (const std::string_view format : placeholders_in(text)) {
    const auto start = static_cast<std::size_t>(format.data() - text.data());
    expanded += text.substr(done, start - kPlaceholderStart.size() - done);
    expanded += git({"log", "--no-walk", "--format=format:" + std::string(format), commit_});
    done = start + format.size() + 1;
  }
  return expanded.append(text.substr(done));
}

void ShallowRepository::check_out(const fs::path& files, const Gitlinks& gitlinks, const LostModes& lost) const {
  std::string index;
  std::string paths;
  for (const auto& [mode, id, path] : list_as_git_does(commit_, files, gitlinks, lost)) {
    index += fmt::format("{} {}\t{}", mode, id, path) + '\0';
    paths += path + '\0';
  }
  run({"update-index", "-z", "--index-info"}, std::move(index));
  run({"update-index", "-z", "--skip-worktree", "--stdin"}, std::move(paths));
  if (trim(git({"write-tree", "--missing-ok"})) != tree_)
    throw Error(ErrorKind::unusable, fmt::format("the tree of commit {} has what no checkout shows", commit_));
  update_file(git_dir_ / "HEAD", commit_ + '\n');
  update_file(git_dir_ / "shallow", commit_ + '\n');
  update_file(git_dir_ / "info/exclude", "*\n");
}

void ShallowRepository::run(Strings arguments, std::string input) const {
  static_cast<void>(git(std::move(arguments), std::move(input)));
}

std::string ShallowRepository::git(Strings arguments, std::string input) const {
  const std::string verb = arguments.front();
  arguments.insert(arguments.begin(), "--git-dir=" + git_dir_.string());
  CommandResult result = run_git_apart(
      {.arguments = std::move(arguments), .input = std::move(input), .folder = git_dir_.parent_path()}, environment_);
  if (result.status != 0)
    throw Error(ErrorKind::local_io, fmt::format("git {} failed: {}", verb, printable(trim(result.errors))));
  return std::move(result.output);
}

}  // namespace stax
