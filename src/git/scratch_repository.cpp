#include "git/scratch_repository.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <span>

#include "base/text.h"
#include "git/git_program.h"
#include "git/refs.h"
#include "store/tree_writer.h"

namespace stax {
namespace {

// How much content is asked of git at once, unless one file is larger.
constexpr std::size_t kBatchBytes = std::size_t{32} << 20U;

struct TreeEntry {
  std::string_view mode;
  std::string_view id;
  std::size_t size = 0;
  std::string_view path;
};

// "<mode> <type> <id> <padded size>\t<path>"
TreeEntry parse_entry(std::string_view line) {
  const auto [facts, path] = split_once(line, '\t');
  const auto fields = split(facts, ' ');
  TreeEntry entry{.mode = fields.front(), .id = fields.at(2), .path = path};
  std::from_chars(fields.back().data(), fields.back().data() + fields.back().size(), entry.size);
  return entry;
}

// Git refuses to check these out too: they would be the settings of a repository.
bool is_in_dot_git(std::string_view path) {
  return std::ranges::any_of(split(path, '/'), [](std::string_view name) { return to_lower(name) == ".git"; });
}

// Takes one answer of `cat-file --batch` from the front of `answers`.
std::string take_blob(std::string_view& answers, const TreeEntry& entry) {
  const auto [header, rest] = split_once(answers, '\n');
  if (header != fmt::format("{} blob {}", entry.id, entry.size) || rest.size() <= entry.size) {
    throw Error(ErrorKind::unusable, fmt::format("git has no content for '{}'", printable(entry.path)));
  }
  answers = rest.substr(entry.size + 1);
  return std::string(rest.substr(0, entry.size));
}

void write_entry(TreeWriter& writer, const TreeEntry& entry, std::string content) {
  if (entry.mode == "120000") {
    writer.add_symlink(EntryPath(entry.path), content);
  } else {
    StringStream stream(std::move(content));
    writer.add_file(EntryPath(entry.path), stream, entry.size, entry.mode == "100755");
  }
}

}  // namespace

ScratchRepository::ScratchRepository(const fs::path& parent, std::string_view sample_id, const Environment& environment)
    : folder_(parent), environment_(environment) {
  const std::string format = sample_id.size() == 64 ? "sha256" : "sha1";
  static_cast<void>(
      output_of({.arguments = {"init", "--quiet", "--bare", "--template=", "--object-format=" + format}}));
}

CommandResult ScratchRepository::fetch(const std::string& url, const Strings& refspecs, Depth depth) const {
  Strings arguments{"fetch", "--quiet", "--no-tags", "--no-recurse-submodules"};
  if (depth == Depth::tip) {
    arguments.emplace_back("--depth=1");
  } else {
    arguments.emplace_back(fs::exists(folder_.path() / "shallow") ? "--unshallow" : "--update-shallow");
  }
  arguments.insert(arguments.end(), {"--", url});
  arguments.insert(arguments.end(), refspecs.begin(), refspecs.end());
  return run({.arguments = std::move(arguments)});
}

std::optional<std::string> ScratchRepository::find_commit(const std::string& id) const {
  const CommandResult result = run({.arguments = {"rev-parse", "--quiet", "--verify", id + "^{commit}"}});
  const std::string_view commit = trim(result.output);
  return result.status == 0 && is_full_commit(commit) ? std::optional(std::string(commit)) : std::nullopt;
}

Strings ScratchRepository::write_files(const std::string& commit, const fs::path& destination) const {
  const std::string listing = output_of({.arguments = {"ls-tree", "-r", "-z", "--long", "--full-tree", commit}});
  TreeWriter writer(destination);
  Strings submodules;
  std::vector<TreeEntry> files;
  for (const std::string_view line : split(listing, '\0')) {
    if (line.empty()) continue;
    const TreeEntry entry = parse_entry(line);
    if (is_in_dot_git(entry.path)) continue;
    if (entry.mode == "160000") {
      submodules.emplace_back(entry.path);
      writer.add_folder(EntryPath(entry.path));
    } else {
      files.push_back(entry);
    }
  }

  for (auto next = files.begin(); next != files.end();) {
    const auto first = next;
    std::string ids;
    for (std::size_t bytes = 0; next != files.end() && bytes < kBatchBytes; ++next) {
      ids.append(next->id).push_back('\n');
      bytes += next->size;
    }
    const std::string output = output_of({.arguments = {"cat-file", "--batch"}, .input = std::move(ids)});
    std::string_view answers = output;
    for (const TreeEntry& entry : std::span(first, next)) write_entry(writer, entry, take_blob(answers, entry));
  }
  writer.end_layer();
  return submodules;
}

CommandResult ScratchRepository::run(Command command) const {
  command.arguments.insert(command.arguments.begin(), "--git-dir=" + fs::absolute(folder_.path()).string());
  return run_git(std::move(command), environment_);
}

std::string ScratchRepository::output_of(Command command) const {
  const std::string verb = command.arguments.front();
  CommandResult result = run(std::move(command));
  if (result.status != 0) {
    throw Error(ErrorKind::local_io, fmt::format("git {} failed: {}", verb, printable(trim(result.errors))));
  }
  return std::move(result.output);
}

}  // namespace stax
