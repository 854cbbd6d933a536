#include "git/scratch_repository.h"

#include <fmt/core.h>

#include "base/git.h"
#include "base/text.h"
#include "git/git_program.h"
#include "git/refs.h"

namespace stax {

ScratchRepository::ScratchRepository(const fs::path& parent, std::string_view sample_id, const Environment& environment)
    : folder_(parent), environment_(environment) {
  const std::string format = sample_id.size() == 64 ? "sha256" : "sha1";
  read({.arguments = {"init", "--quiet", "--bare", "--template=", "--object-format=" + format}}, [](ByteStream&) {});
}

CommandResult ScratchRepository::fetch(const std::string& url, const Strings& refspecs, Depth depth) const {
  // Only a pack that is kept whole shows its progress.
  Strings arguments{git_dir_option(), "-c",        "fetch.unpackLimit=1",    "fetch",
                    "--progress",     "--no-tags", "--no-recurse-submodules"};
  if (depth == Depth::tip) {
    arguments.emplace_back("--depth=1");
  } else {
    arguments.emplace_back(fs::exists(folder_.path() / "shallow") ? "--unshallow" : "--update-shallow");
  }
  const auto command_for = [&](const std::string& address) {
    append(arguments, {"--", address});
    append(arguments, refspecs);
    return Command{.arguments = arguments};
  };
  return run_remote_git(url, command_for, environment_);
}

std::optional<std::string> ScratchRepository::find_commit(const std::string& id) const {
  const CommandResult result = start({.arguments = {"rev-parse", "--quiet", "--verify", id + "^{commit}"}}).finish();
  const std::string_view commit = trim(result.output);
  return result.status == 0 && is_full_commit(commit) ? std::optional(std::string(commit)) : std::nullopt;
}

CommandResult ScratchRepository::fetch_lfs_objects(const std::string& url) const {
  // The user's settings may neither move the objects nor leave any out.
  const auto command_for = [&](const std::string& address) {
    return Command{.arguments = {git_dir_option(), "-c", "remote.origin.url=" + address, "-c", "lfs.storage=lfs", "-c",
                                 "lfs.forceProgress=true", "-c", "lfs.fetchRecentAlways=false", "lfs", "fetch",
                                 "--include=", "--exclude=", "origin"},
                   .folder = folder_.path()};
  };
  return run_remote_git(url, command_for, environment_);
}

fs::path ScratchRepository::lfs_object(const Digest& digest) const {
  const std::string hex = digest.hex();
  return folder_.path() / "lfs/objects" / hex.substr(0, 2) / hex.substr(2, 2) / hex;
}

Strings ScratchRepository::attribute(const std::string& name, const fs::path& folder, const Strings& paths) const {
  std::string input;
  for (const std::string& path : paths) input += path + '\0';
  const CommandResult result =
      run_git_apart({.arguments = {git_dir_option(), "--work-tree=.", "-c", "core.attributesFile=/dev/null", "-c",
                                   "core.ignoreCase=false", "check-attr", "-z", "--stdin", name},
                     .input = std::move(input),
                     .folder = folder},
                    environment_);
  // Each answer has three fields: the path, the name and the value.
  const std::vector<std::string_view> fields = split(result.output, '\0');
  Strings values;
  for (std::size_t i = 2; i < fields.size(); i += 3) values.emplace_back(fields[i]);
  if (result.status != 0 || values.size() != paths.size())
    throw Error(ErrorKind::local_io, "git check-attr failed: " + printable(trim(result.errors)));
  return values;
}

void ScratchRepository::read(Command command, const std::function<void(ByteStream&)>& consume) const {
  const std::string verb = command.arguments.front();
  RunningCommand git = start(std::move(command));
  consume(git);
  if (const CommandResult result = git.finish(); result.status != 0) {
    throw Error(ErrorKind::local_io, fmt::format("git {} failed: {}", verb, printable(trim(result.errors))));
  }
}

std::string ScratchRepository::git_dir_option() const { return "--git-dir=" + fs::absolute(folder_.path()).string(); }

RunningCommand ScratchRepository::start(Command command) const {
  command.arguments.insert(command.arguments.begin(), git_dir_option());
  return start_git(std::move(command), environment_);
}

}  // namespace stax
