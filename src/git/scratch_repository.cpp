#include "git/scratch_repository.h"

#include <fmt/core.h>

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
  arguments.insert(arguments.end(), {"--", url});
  arguments.insert(arguments.end(), refspecs.begin(), refspecs.end());
  return run_remote_git(url, {.arguments = std::move(arguments)}, environment_);
}

std::optional<std::string> ScratchRepository::find_commit(const std::string& id) const {
  const CommandResult result = start({.arguments = {"rev-parse", "--quiet", "--verify", id + "^{commit}"}}).finish();
  const std::string_view commit = trim(result.output);
  return result.status == 0 && is_full_commit(commit) ? std::optional(std::string(commit)) : std::nullopt;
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
