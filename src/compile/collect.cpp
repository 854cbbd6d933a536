#include "compile/collect.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/stream.h"
#include "base/text.h"
#include "buildfiles/install_rules.h"
#include "run/environment.h"
#include "toolchain/toolchain_files.h"

namespace stax {
namespace {

constexpr int kDeepestHeader = 16;  // links may lead in circles

std::string place_for(const PackageBuild& build, const fs::path& path) {
  std::string place = ("files" / path.lexically_relative(build.folder())).lexically_normal();
  if (place.ends_with('/')) place.pop_back();
  return place;
}

// A link that leads out of the build must not bring this machine's files into a shared result.
bool is_of_build(const PackageBuild& build, const fs::path& path) {
  std::error_code error;
  const fs::path real = fs::canonical(path, error);
  return !error && lies_in(real, build.folder());
}

void copy_once(const fs::path& from, const fs::path& to) {
  if (fs::exists(fs::symlink_status(to))) return;
  if (fs::is_directory(from)) return copy_tree(from, to);
  create_folders(to.parent_path());
  if (std::error_code error; !fs::copy_file(from, to, error)) throw io_error("create", to, error.value());
}

void copy_headers(const PackageBuild& build, const fs::path& folder, int depth = 0) {
  for (const std::string& name : list_folder(folder)) {
    const fs::path path = folder / name;
    if (name.starts_with('.') || name == "CMakeFiles" || name == "_stax" || !is_of_build(build, path)) continue;
    if (fs::is_directory(path)) {
      const bool leads_up = fs::is_symlink(path) && lies_in(folder, fs::canonical(path));
      if (depth < kDeepestHeader && (!leads_up || depth <= 2)) copy_headers(build, path, depth + 1);
    } else if (is_header(name) ||
               (is_includable(name) && (fs::status(path).permissions() & fs::perms::owner_exec) == fs::perms::none)) {
      copy_once(path, build.prefix() / place_for(build, path));
    }
  }
}

void collect_tool(const PackageBuild& build, const std::string& name, const fs::path& path) {
  if (fs::exists(program_at(build.prefix() / path))) return;
  const fs::path folder = (build.prefix() / path).parent_path();
  // A script may need what lies beside it.
  if (is_of_build(build, build.source() / path) && path.has_parent_path())
    copy_once(build.source() / path.parent_path(), folder);
  for (const fs::path& place :
       {build.source() / path, build.binary() / path, build.prefix() / "bin" / path.filename()}) {
    if (const fs::path made = program_at(place); is_of_build(build, made))
      return copy_once(made, folder / made.filename());
  }
  throw Error(ErrorKind::unusable,
              fmt::format("tool {} of {} needs '{}', which its build has neither made nor installed\n  declared at {}",
                          name, build.plan.name, path.string(), build.plan.declared_at),
              fmt::format("correct `tools`; its bin/ holds: {}", join(list_folder(build.prefix() / "bin"), ", ")));
}

}  // namespace

std::string collect_file(const PackageBuild& build, const fs::path& path) {
  std::string place = place_for(build, path);
  if (is_of_build(build, path)) copy_once(path, build.prefix() / place);
  return place;
}

std::string collect_headers(const PackageBuild& build, const fs::path& folder) {
  std::string place = place_for(build, folder);
  // They may include others by way of "..".
  const fs::path tree = lies_in(folder, build.binary()) ? build.binary() : build.folder() / "source";
  if (!fs::exists(build.prefix() / place_for(build, tree) / ".collected")) copy_headers(build, tree);
  update_file(build.prefix() / place_for(build, tree) / ".collected", "");
  create_folders(build.prefix() / place);
  return place;
}

std::string collect_header(const PackageBuild& build, const fs::path& file) {
  for (const std::string& installed : installed_headers(build)) {
    if (fs::path(installed).filename() == file.filename() && read_file(build.prefix() / installed) == read_file(file))
      return installed;
  }
  static_cast<void>(collect_headers(build, file.parent_path()));
  return collect_file(build, file);
}

std::string collect_linked_file(const PackageBuild& build, const fs::path& file) {
  if (!is_shared_library(file)) return collect_file(build, file);
  // The package's own programs look for shared libraries there.
  std::string place = "lib" / file.filename();
  copy_once(file, build.prefix() / place);
  return place;
}

std::string collect_libraries(const PackageBuild& build, const fs::path& folder) {
  std::string place;
  for (const std::string& name : list_folder(folder)) {
    if (is_library(name)) place = fs::path(collect_file(build, folder / name)).parent_path();
  }
  return place;
}

Strings collect_likely_headers(const PackageBuild& build, const Strings& folders_in_use) {
  const fs::path root = build.source();
  Strings folders;
  if (fs::is_directory(root / "include")) folders.push_back(root / "include");
  for (const fs::path folder : folders_in_use) {
    if (lies_in(folder, build.folder() / "source") || lies_in(folder, build.binary())) add_unique(folders, {folder});
  }
  const auto has_headers = [](const fs::path& folder) { return std::ranges::any_of(list_folder(folder), is_header); };
  if (folders.empty() && (has_headers(root) || has_headers(root / build.plan.published_name))) folders.push_back(root);
  if (folders.empty() && has_headers(root / "src")) folders.push_back(root / "src");
  for (std::string& folder : folders) folder = collect_headers(build, folder);
  return folders;
}

std::string collect_binary(PackageBuild& build, const fs::path& file, const std::string& folder) {
  std::string place = fs::path(folder) / file.filename();
  if (!FileStream(file).next().starts_with("!<thin>")) {
    copy_once(file, build.prefix() / place);
    return place;
  }
  const std::string listing = run_command({{build.archiver(), "t", file}}, build.environment).output;
  const std::vector<std::string_view> members = split(trim(listing), '\n');
  build.make_archive(build.prefix() / place, {members.begin(), members.end()});
  return place;
}

void collect_described_files(const PackageBuild& build) {
  const Description& description = build.plan.description();
  for (const auto& [name, path] : description.tools.value_or(std::map<std::string, std::string>()))
    collect_tool(build, name, path);
  for (const auto& changes : {description.env, description.private_env}) {
    for (const auto& [name, change] : changes.value_or(EnvironmentChanges{})) {
      const auto* one = std::get_if<std::string>(&change);
      for (const std::string& text : one != nullptr ? Strings{*one} : std::get<Strings>(change)) {
        if (!text.starts_with(fmt::format("{}/", kRootPlaceholder))) continue;
        const fs::path path = text.substr(kRootPlaceholder.size() + 1);
        if (stays_inside(path) && is_of_build(build, build.source() / path))
          copy_once(build.source() / path, build.prefix() / path);
      }
    }
  }
}

void add_link_names(const PackageBuild& build, Component& component) {
  const fs::path file = build.prefix() / component.location;
  std::erase_if(component.link_names, is_toolchain_library);
  for (const std::string& name : component.link_names) {
    std::error_code is_there;
    link_or_copy(file.filename(), file.parent_path() / build.format().file_name(binary_kind_of(file), name), is_there);
  }
}

Strings installed_headers(const PackageBuild& build) {
  Strings files = list_tree(build.prefix());
  std::erase_if(files, [](const std::string& file) {
    return !file.starts_with("include/") && !(file.starts_with("lib/") && is_header(file));
  });
  return files;
}

}  // namespace stax
