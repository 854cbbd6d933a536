#include "compile/portable_usage.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "buildfiles/install_rules.h"
#include "compile/collect.h"
#include "run/environment.h"
#include "toolchain/toolchain_files.h"

namespace stax {
namespace {

bool is_in_sources_or_binaries(const PackageBuild& build, const fs::path& path) {
  return lies_in(path, build.folder() / "source") || lies_in(path, build.binary());
}

// Empty unless the path lies in the install prefix, and something has been installed there.
std::string installed_place(const PackageBuild& build, const fs::path& path) {
  if (!lies_in(path, kInstallPrefix)) return {};
  const fs::path place = (path / "").lexically_normal().parent_path().lexically_relative(kInstallPrefix);
  return fs::exists(build.prefix() / place) ? place.string() : "";
}

template <typename Item>
void make_words_portable(const PackageBuild& build, Item& item) {
  item.value = portable_text(build, std::move(item.value));
  for (std::string& word : item.arguments) word = portable_text(build, std::move(word));
}

// Empty if users need not be told of the folder.
std::string include_folder_for(const PackageBuild& build, const fs::path& folder) {
  if (is_in_sources_or_binaries(build, folder)) return collect_headers(build, folder);
  if (lies_in(folder, kInstallPrefix)) return installed_place(build, folder);
  const bool is_default = std::ranges::count(build.toolchain.c_identity.default_include_folders, folder.string()) > 0;
  return folder.is_absolute() && fs::is_directory(folder) && !lies_in(folder, build.folder()) && !is_default
             ? folder.string()
             : "";
}

// Empty if the file is none of the package's, or if its user has no need of it.
std::string source_for(const PackageBuild& build, const fs::path& file) {
  if (!lies_in(file, build.folder()) || !fs::exists(file) || (!is_object(file) && !language_of(file))) return {};
  if (!is_object(file)) static_cast<void>(collect_headers(build, file.parent_path()));
  return collect_file(build, file);
}

// The name of the dependency's component that has this library.
std::optional<std::string> component_with_library(const PrebuiltPackage& dependency, const std::string& name) {
  for (const Component& component : dependency.contents.components) {
    if (component.exported && has_library(component, name)) return component.name;
  }
  return std::nullopt;
}

LinkItem library_item(const PackageBuild& build, const LinkItem& item) {
  if (is_toolchain_library(item.value)) return item;
  for (const PrebuiltPackage* dependency : build.dependencies) {
    if (!dependency->is_linkable) continue;
    if (const auto name = component_with_library(*dependency, item.value)) return link_to(*dependency, *name, item);
    if (std::ranges::count(dependency->contents.names.libraries, item.value) > 0) return link_to(*dependency, "", item);
  }
  return item;
}

LinkItem file_item(const PackageBuild& build, LinkItem item) {
  const fs::path file = item.value;
  const std::string name = name_of_library(file);
  if (const PrebuiltPackage* dependency = build.dependency_at(file)) {
    const auto component = component_with_library(*dependency, name);
    if (component || build.is_translation) return link_to(*dependency, component.value_or(""), item);
    item.value = portable_text(build, item.value);
  } else if (lies_in(file, kInstallPrefix)) {
    item.value = installed_place(build, file);
  } else if (is_toolchain_library(name) || lies_in(file, build.binary() / "_stax") ||
             lies_in(file, build.folder() / kToolchainView)) {
    item.kind = LinkItem::Kind::library;
    item.value = name;
    return library_item(build, item);
  } else if (is_in_sources_or_binaries(build, file)) {
    item.value = fs::exists(file) ? collect_linked_file(build, file) : "";
  }
  return item;
}

// Empty if the components that users link lead them to all that the folder has.
std::string link_folder_for(const PackageBuild& build, const LinkItem& item) {
  const fs::path folder = item.value;
  if (item.kind == LinkItem::Kind::folder && is_in_sources_or_binaries(build, folder))
    return collect_libraries(build, folder);
  if (item.kind == LinkItem::Kind::folder && lies_in(folder, kInstallPrefix)) return installed_place(build, folder);
  const bool is_ours = folder == reserved_run_path() || lies_in(folder, build.folder()) ||
                       lies_in(folder, kInstallPrefix) || build.dependency_at(folder) != nullptr;
  return is_ours ? "" : item.value;
}

}  // namespace

bool has_library(const Component& component, const std::string& name) {
  return std::ranges::count(component.link_names, name) > 0 ||
         (!component.location.empty() && name_of_library(component.location) == name);
}

std::string portable_text(const PackageBuild& build, std::string text) {
  const std::string folder = build.folder();
  for (std::size_t start = text.find(folder); start != std::string::npos; start = text.find(folder)) {
    const std::string path = text.substr(start, text.find_first_of("\",;>", start) - start);
    const std::string place = fs::is_directory(path) && is_in_sources_or_binaries(build, path) &&
                                      (path == build.binary() || path == build.folder() / "source")
                                  ? collect_headers(build, path)
                                  : (is_header(path) ? collect_header(build, path) : collect_file(build, path));
    text.replace(start, path.size(), fmt::format("{}/{}", kRootPlaceholder, place));
  }
  return build.relative_to(std::string(kRootPlaceholder), std::move(text));
}

void add_compile_item(const PackageBuild& build, CompileItem item, Component& component) {
  using enum CompileItem::Kind;
  // The user's code is not the package's to refuse.
  if (item.kind == option && build.driver().role_of(item.value) == FlagRole::warnings_as_errors) return;
  item.expression = portable_text(build, std::move(item.expression));
  if (!item.is_path()) {
    make_words_portable(build, item);
  } else if (const PrebuiltPackage* dependency = build.dependency_at(item.value);
             dependency && item.kind == include_folder) {
    component.link.push_back(link_to(*dependency, ""));
    item.value.clear();
  } else if (item.kind == precompiled_header) {
    item.value =
        lies_in(item.value, build.folder()) ? collect_header(build, item.value) : portable_text(build, item.value);
  } else {
    item.value = item.kind == source ? source_for(build, item.value) : include_folder_for(build, item.value);
  }
  const bool is_new = std::ranges::count(component.compile, item) == 0;
  if (is_new && !(item.value.empty() && item.expression.empty())) component.compile.push_back(std::move(item));
}

void add_link_item(const PackageBuild& build, LinkItem item, std::vector<LinkItem>& line) {
  using enum LinkItem::Kind;
  const bool had_value = !item.value.empty();
  item.expression = portable_text(build, std::move(item.expression));
  if (had_value && item.kind == library) {
    item = library_item(build, item);
  } else if (had_value && item.kind == file) {
    item = file_item(build, std::move(item));
  } else if (had_value && (item.kind == folder || item.kind == run_path)) {
    item.value = link_folder_for(build, item);
  } else {
    make_words_portable(build, item);
  }
  const bool is_dropped = had_value && item.value.empty() && item.kind != component && item.expression.empty();
  if (!is_dropped) line.push_back(std::move(item));
}

LinkItem link_to(const PrebuiltPackage& dependency, const std::string& component, LinkItem pattern) {
  pattern.kind = LinkItem::Kind::component;
  pattern.package = dependency.stable_name;
  pattern.value = component == dependency.plan->name ? "" : component;
  return pattern;
}

}  // namespace stax
