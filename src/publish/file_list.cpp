#include "publish/file_list.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/temporary.h"
#include "base/text.h"
#include "format/manifest_reader.h"
#include "publish/ignore_rules.h"

namespace stax {
namespace {

constexpr std::size_t kPathsNamed = 10;

bool is_in_checkout(const fs::path& folder) {
  return fs::exists(folder / ".git") || (folder.has_relative_path() && is_in_checkout(folder.parent_path()));
}

std::string some_of(Strings paths) {
  const std::size_t more = paths.size() - std::min(paths.size(), kPathsNamed);
  paths.resize(paths.size() - more);
  return join(paths, ", ") + (more > 0 ? fmt::format(", and {} more", more) : "");
}

class FileLister {
 public:
  FileLister(const fs::path& root, const std::vector<fs::path>& leave_out, const Environment& environment,
             Reporter& reporter)
      : root_(root),
        leave_out_(leave_out),
        environment_(environment),
        reporter_(reporter),
        rules_(read_file(root / ".staxignore").value_or(""), (root / ".staxignore").string()) {}

  FileList run() && {
    if (is_in_checkout(root_)) ask_git("");
    add_children("", {});
    if (!left_out_.empty())
      reporter_.status(fmt::format("left out: {}; `!PATH` in .staxignore takes one in", some_of(left_out_)));
    if (!doubtful_.empty()) {
      reporter_.warning(
          fmt::format("git ignores {} that the package holds: {}\n  fix: in .staxignore, write PATH to "
                      "leave one out, or !PATH to confirm it",
                      counted(doubtful_.size(), "file"), some_of(doubtful_)));
    }
    return std::move(list_);
  }

 private:
  // What a folder hands down to all that it holds.
  struct Standing {
    bool is_ignored_by_git = false;
    bool is_left_out = false;
    bool is_confirmed = false;
  };

  // `prefix` is empty, or ends in a slash.
  void ask_git(const std::string& prefix) {
    Environment environment = environment_;
    for (const char* name : {"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"}) environment.unset(name);  // as in a hook
    const Strings words{"git",      "-c",        "core.fsmonitor=false", "ls-files", "-z",
                        "--others", "--ignored", "--exclude-standard"};
    const CommandResult result = find_program("git", environment)
                                     ? run_command({.arguments = words, .folder = root_ / prefix}, environment)
                                     : CommandResult{.status = 1, .errors = "git is not on PATH"};
    if (result.status == 0) {
      for (const std::string_view path : split(result.output, '\0')) ignored_by_git_.insert(prefix + std::string(path));
      return;
    }
    reporter_.warning(fmt::format("git cannot tell what it ignores in {}, so only its .gitignore counts: {}",
                                  (root_ / prefix).string(), split_once(result.errors, '\n').first));
    const fs::path file = root_ / prefix / ".gitignore";
    unasked_.emplace_back(prefix, IgnoreRules(read_file(file).value_or(""), file.string()));
  }

  [[nodiscard]] bool git_ignores(const std::string& path, bool is_folder) const {
    return ignored_by_git_.contains(is_folder ? path + '/' : path) ||
           std::ranges::any_of(unasked_, [&](const auto& checkout) {
             const auto& [prefix, rules] = checkout;
             return path.starts_with(prefix) && rules.ignores(path.substr(prefix.size()), is_folder).value_or(false);
           });
  }

  [[nodiscard]] bool is_never_published(const fs::path& file) const {
    const std::string name = file.filename();
    return name == ".git" || name == ".stax" || name == kLocalManifestName || is_temporary(name) ||
           std::ranges::count(leave_out_, file) > 0;
  }

  // Of a build in the sources, only CMake's own files are known.
  [[nodiscard]] static bool is_of_cmake_build(const fs::path& file) {
    const auto is_build = [](const fs::path& folder) {
      std::error_code ignored;
      return fs::exists(folder / "CMakeCache.txt", ignored);
    };
    if (file.filename() == "CMakeCache.txt" || file.filename() == "CMakeFiles") return is_build(file.parent_path());
    return !fs::is_symlink(file) && is_build(file) && !fs::exists(file / "CMakeLists.txt");
  }

  void add_children(const std::string& prefix, Standing above) {
    if (!prefix.empty() && fs::exists(root_ / prefix / ".git")) ask_git(prefix);
    for (const std::string& name : list_folder(root_ / prefix)) add(prefix + name, above);
  }

  void add(const std::string& path, Standing standing) {
    const fs::path file = root_ / path;
    const fs::file_status status = fs::symlink_status(file);
    const bool is_folder = fs::is_directory(status);
    const std::optional<bool> verdict = rules_.ignores(path, is_folder);
    if (is_never_published(file) || verdict == true) return;
    standing.is_ignored_by_git = standing.is_ignored_by_git || git_ignores(path, is_folder);
    const bool is_hidden = path.starts_with('.') || path.find("/.") != std::string::npos;
    if (verdict == false) {
      standing = {.is_ignored_by_git = standing.is_ignored_by_git, .is_confirmed = true};
    }
    const bool is_taken_in = verdict == false || (standing.is_confirmed && !file.filename().string().starts_with('.'));
    if (!is_taken_in && !standing.is_left_out &&
        ((is_hidden && standing.is_ignored_by_git) || is_of_cmake_build(file))) {
      standing.is_left_out = true;
      left_out_.push_back(is_folder ? path + '/' : path);
    }
    if (is_folder) return add_folder(path, standing);
    if (standing.is_left_out || !(fs::is_regular_file(status) || fs::is_symlink(status))) return;
    list_.files.push_back(path);
    if (fs::is_regular_file(status)) list_.bytes += fs::file_size(file);
    if (standing.is_ignored_by_git && !standing.is_confirmed) doubtful_.push_back(path);
  }

  void add_folder(const std::string& path, Standing standing) {
    if (standing.is_left_out && !rules_.keeps_any()) return;
    const std::size_t files_before = list_.files.size();
    const std::size_t left_out_before = left_out_.size();
    add_children(path + '/', standing);
    const bool has_files = list_.files.size() > files_before;
    // Git names only files, so a folder that has lost all of them goes too.
    const bool is_emptied = !has_files && left_out_.size() > left_out_before;
    if (is_emptied) {
      left_out_.resize(left_out_before);
      left_out_.push_back(path + '/');
    }
    if (has_files || (!standing.is_left_out && !is_emptied)) list_.folders.insert(path);
  }

  const fs::path& root_;
  const std::vector<fs::path>& leave_out_;
  const Environment& environment_;
  Reporter& reporter_;
  IgnoreRules rules_;
  std::set<std::string> ignored_by_git_;
  std::vector<std::pair<std::string, IgnoreRules>> unasked_;  // checkouts in which git failed
  FileList list_;
  Strings left_out_;
  Strings doubtful_;
};

}  // namespace

FileList files_to_publish(const fs::path& folder, const std::vector<fs::path>& leave_out,
                          const Environment& environment, Reporter& reporter) {
  return FileLister(folder, leave_out, environment, reporter).run();
}

}  // namespace stax
