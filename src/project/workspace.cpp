#include "project/workspace.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <set>

#include "base/glob.h"
#include "base/text.h"
#include "fetch/package_loader.h"
#include "format/manifest_reader.h"
#include "format/yaml.h"

namespace stax {
namespace {

// A manifest that cannot declare a workspace is not parsed, so its faults do not stop the projects below it.
bool may_declare_workspace(const fs::path& folder, const Inputs& inputs) {
  return std::ranges::any_of(kManifestNames, [&](const char* name) {
    if (!inputs.is_file(folder / name)) return false;
    return decode_text(inputs.read(folder / name, kMaxYamlBytes).value_or("")).find("workspace") != std::string::npos;
  });
}

bool has_member(const Package& root, const fs::path& folder, const Inputs& inputs) {
  const std::string path = folder.lexically_relative(root.folder).generic_string();
  return std::ranges::any_of(root.manifest().workspace, [&](const WorkspaceGlob& glob) {
    return std::ranges::count(expand_glob(root.folder, glob.pattern, inputs), path) > 0;
  });
}

// The nearest ancestor whose globs match `folder`, among those below `limit`.
std::optional<Package> owner_of(const fs::path& folder, const Inputs& inputs, const fs::path& limit = {}) {
  for (fs::path above = folder; above.has_relative_path();) {
    above = above.parent_path();
    if (above == limit) break;
    if (!may_declare_workspace(above, inputs)) continue;
    if (Package root = read_local_package(above, inputs); has_member(root, folder, inputs)) return root;
  }
  return std::nullopt;
}

std::optional<Repository> repository_named(const std::string& name, const std::string& registry) {
  if (registry.empty()) return std::nullopt;
  try {
    return Repository::parse(name, registry);
  } catch (const Error&) {
    return std::nullopt;  // no reference can spell this name
  }
}

}  // namespace

Workspace Workspace::around(const Package& package, const Inputs& inputs) {
  // A manifest of another name is a project of its own, even in a member's folder.
  const std::string name = package.manifest().file.filename();
  const bool may_be_member = std::ranges::count(kManifestNames, name) > 0;
  return {may_be_member ? owner_of(package.folder, inputs).value_or(package) : package, inputs};
}

Workspace::Workspace(Package root, Inputs inputs) : inputs_(inputs), root_(std::move(root)) {
  for (const Override& rule : manifest().overrides) replacements_.emplace(rule.origin, rule.replacement);
  for (const WorkspaceGlob& glob : manifest().workspace) {
    if (!is_glob(glob.pattern) && !inputs_.is_folder(root_.folder / glob.pattern)) {
      throw glob.where.error(fmt::format("the workspace has no folder {}", path_key(glob.pattern)),
                             "create it, or remove it from `workspace`");
    }
    for (const std::string& path : expand_glob(root_.folder, glob.pattern, inputs_)) {
      if (inputs_.is_folder(root_.folder / path)) add_member(path, glob);
    }
  }
}

void Workspace::add_member(const std::string& path, const WorkspaceGlob& glob) {
  const fs::path folder = inputs_.real_path(root_.folder / path);
  if (folder == root_.folder || member_in(folder) != nullptr || owner_of(root_.folder / path, inputs_, root_.folder))
    return;
  Member member{.key = path_key(path), .package = read_local_package(folder, inputs_)};
  if (member.manifest().file.empty()) {
    throw glob.where.error(fmt::format("'{}' matches {}, which has no stax.yaml", glob.pattern, member.key),
                           "write one there, or narrow the glob");
  }
  member.name = member.manifest().name;
  if (member.name.empty()) member.name = to_valid_name(fs::path(path).filename().string());
  if (const auto [rival, is_new] = by_name_.emplace(member.name, members_.size()); !is_new) {
    throw glob.where.error(
        fmt::format("the members {} and {} are both named '{}'", members_[rival->second].key, member.key, member.name),
        "give one of them another `name`");
  }
  by_folder_.emplace(member.package.folder, members_.size());

  Manifest& root = root_.manifest();
  const LocalPath on_disk{member.key};
  root.entries.push_back({.source = on_disk, .where = glob.where, .implied = true});
  const auto repository = repository_named(member.name, registry_of(member));
  if (repository && replacements_.emplace(repository->str(), on_disk).second) {
    root.overrides.push_back(
        {.origin = repository->str(), .replacement = on_disk, .where = glob.where, .implied = true});
  }
  members_.push_back(std::move(member));
}

const Member* Workspace::member_in(const fs::path& folder) const {
  const auto found = by_folder_.find(folder.native());
  return found == by_folder_.end() ? nullptr : &members_[found->second];
}

const Member& Workspace::member(const std::string& name_or_path) const {
  require_declared();
  if (const auto named = by_name_.find(name_or_path); named != by_name_.end()) return members_[named->second];
  for (const fs::path& base : {fs::current_path(), root_.folder}) {
    std::error_code missing;
    if (const Member* found = member_in(fs::canonical(base / name_or_path, missing))) return *found;
  }
  Strings names;
  for (const Member& one : members_) names.push_back(one.name);
  throw unknown_name("member", name_or_path, names);
}

const Member* Workspace::member_meant_by(const Source& source, const fs::path& folder) const {
  if (const LocalPath* local = as_local(source)) {
    return inputs_.is_folder(folder / local->path) ? member_in(inputs_.real_path(folder / local->path)) : nullptr;
  }
  const auto replaced = replacements_.find(origin_of(source));
  const bool is_on_disk = replaced != replacements_.end() && is_local(replaced->second);
  return is_on_disk ? member_meant_by(replaced->second, root_.folder) : nullptr;
}

// A local package that is not a member may stand between two members.
void Workspace::collect_dependencies(const Package& package, std::vector<fs::path>& seen,
                                     std::vector<const Member*>& found) const {
  for (const Entry& entry : package.manifest().entries) {
    if (entry.peer) continue;
    const LocalPath* local = as_local(entry.source);
    if (const Member* other = member_meant_by(entry.source, package.folder)) {
      if (std::ranges::count(found, other) == 0) found.push_back(other);
    } else if (local != nullptr && inputs_.is_folder(package.folder / local->path)) {
      const fs::path folder = inputs_.real_path(package.folder / local->path);
      if (std::ranges::count(seen, folder) > 0) continue;
      seen.push_back(folder);
      collect_dependencies(read_local_package(folder, inputs_), seen, found);
    }
  }
}

std::vector<const Member*> Workspace::dependencies_of(const Member& member) const {
  std::vector<fs::path> seen;
  std::vector<const Member*> found;
  collect_dependencies(member.package, seen, found);
  return found;
}

std::vector<const Member*> Workspace::in_dependency_order() const {
  std::vector<const Member*> order;
  std::set<const Member*> listed;
  Strings stack;
  const std::function<void(const Member&)> visit = [&](const Member& one) {
    if (listed.contains(&one)) return;
    if (const auto start = std::ranges::find(stack, one.key); start != stack.end()) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("dependency cycle: {} -> {}", join({start, stack.end()}, " -> "), one.key),
                  "remove one of these dependencies");
    }
    stack.push_back(one.key);
    for (const Member* dependency : dependencies_of(one)) visit(*dependency);
    stack.pop_back();
    order.push_back(&one);
    listed.insert(&one);
  };
  std::ranges::for_each(members_, visit);
  return order;
}

const std::string& Workspace::registry_of(const Member& member) const noexcept {
  return member.manifest().registry.empty() ? manifest().registry : member.manifest().registry;
}

void Workspace::require_declared() const {
  if (!manifest().workspace.empty()) return;
  throw Error(ErrorKind::invalid_input, fmt::format("{} is not in a workspace", root_.folder.string()),
              "list the members in the root's stax.yaml, like `workspace: [libs/*]`");
}

}  // namespace stax
