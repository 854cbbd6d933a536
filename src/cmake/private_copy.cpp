#include "cmake/private_copy.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "base/os.h"
#include "base/temporary.h"
#include "base/text.h"
#include "buildfiles/common_targets.h"

namespace stax {
namespace {

using Offsets = std::map<std::string, std::set<std::size_t, std::greater<>>>;  // by file, and the last first

void rename_targets(const fs::path& root, const Offsets& mentions, const std::string& prefix) {
  for (const auto& [file, offsets] : mentions) {
    std::string text = read_file(root / file).value_or("");
    for (const std::size_t offset : offsets) text.insert(std::min(offset, text.size()), prefix);
    remove_tree(root / file);  // it may be a link
    replace_file(root / file, text, 0666, Durability::disposable);
  }
}

}  // namespace

fs::path take_private_copy(const CMakePackage& package, const fs::path& tree, const Inputs& machine) {
  Offsets mentions;
  std::string changes = join(package.contents.project.missing_resources, "\n");
  for (const auto& [file, offset] : package.contents.project.common_targets) {
    mentions[file].insert(offset);
    changes += fmt::format("{}:{}\n", file, offset);
  }
  const fs::path copy =
      package.work_folder / (changes.empty() ? "source" : "source-" + Digest::of(changes).hex().substr(0, 8));
  const fs::path versions = package.work_folder.parent_path();
  if (!machine.exists(copy)) {
    for (const std::string& name : list_folder(versions)) discard(versions / name, versions);
    const TemporaryFolder staging(versions);
    copy_tree(tree, staging.path());
    rename_targets(package.plan->root_within(staging.path()), mentions, package.plan->name + '.');
    add_missing_resources(package.plan->root_within(staging.path()), package.contents.project);
    sync_file_system(staging.path());
    move_into_place(staging.path(), copy);
  }
  return package.plan->root_within(copy);
}

fs::path repository_in_private_copy(const CMakePackage& package) {
  if (!std::holds_alternative<GitSource>(package.plan->files)) return {};
  const fs::path copy = package.work_folder / *package.root.lexically_relative(package.work_folder).begin();
  return fs::is_directory(copy / ".git") ? copy / ".git" : fs::path();
}

std::string original_target_name(const std::string& package, const std::string& target) {
  const bool is_renamed = target.starts_with(package + '.') && is_common_target_name(target.substr(package.size() + 1));
  return is_renamed ? target.substr(package.size() + 1) : target;
}

}  // namespace stax
