#include "compile/machine_view.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "toolchain/toolchain_files.h"
#include "usage/pkg_config_file.h"
#include "usage/pkg_config_writer.h"

namespace stax {
namespace {

fs::path modules_folder(const PackageBuild& build) { return build.folder() / "pkgconfig"; }

// A folder such as sys/ may lie in two of the compiler's, with different files. So each has its own folder of links.
fs::path link_headers(PackageBuild& build, const std::string& folder, bool is_of_toolchain) {
  const fs::path view = toolchain_view(build);
  fs::path links = view / "headers" / Digest::of(folder).hex().substr(0, 8);
  if (!build.observer.real_folders.emplace(links, folder).second) return links;
  create_folders(links);
  for (const std::string& name : list_folder(folder)) {
    const bool is_basic = is_of_toolchain && build.machine.contents().has_header(folder, name);
    if (is_basic) link_or_copy(fs::path(folder) / name, view / "include" / name);
    if (is_basic || build.exposure.shows_header(name)) link_or_copy(fs::path(folder) / name, links / name);
  }
  return links;
}

// Gives flags that replace the compiler's own list of folders.
Strings hide_headers(PackageBuild& build, Language language, LauncherSettings& settings) {
  const CompilerIdentity& compiler = build.toolchain.identity_of(language);
  const Strings of_toolchain = toolchain_header_folders(compiler);
  Strings folders;
  Strings path_maps;
  for (const std::string& folder : compiler.default_include_folders) {
    if (std::ranges::count(compiler.forced_include_folders, folder) > 0) continue;
    if (is_compilers_folder(folder)) {
      folders.push_back(folder);
      continue;
    }
    folders.push_back(link_headers(build, folder, std::ranges::count(of_toolchain, folder) > 0));
    append(path_maps, build.driver().map_path(folders.back(), folder, compiler));
    add_unique(settings.hidden_folders, {folder});
  }
  Strings flags = build.driver().replace_system_folders(folders);
  append(flags, path_maps);
  return flags;
}

// The linker cannot be told to leave its folders alone. So it first finds a script that fails.
Strings hide_libraries(const PackageBuild& build, LauncherSettings& settings) {
  const fs::path view = toolchain_view(build);
  update_file(view / "hidden/script", fmt::format("INPUT({})\n", kHiddenLibrary));
  // Meson looks through the linker's folders by itself.
  if (build.contents.kind == PackageContents::Kind::meson_project) settings.library_folder = visible_libraries(build);
  create_folders(visible_libraries(build));
  for (const fs::path folder : build.machine.folders_of(Lookup::library)) {
    for (const std::string& file : list_folder(folder)) {
      if (!is_found_by_name(file)) continue;
      const bool is_basic = build.machine.contents().has_library(folder, file);
      if (is_basic) link_or_copy(folder / file, view / "lib" / file);
      if (is_basic || build.exposure.shows_library(name_of_library(file))) {
        if (!settings.library_folder.empty()) link_or_copy(folder / file, visible_libraries(build) / file);
      } else if (!fs::is_symlink(view / "lib" / file)) {
        link_or_copy("script", view / "hidden" / file);
      }
    }
    settings.hidden_folders.push_back(folder);
  }
  return build.driver().spell(LinkItem{.kind = LinkItem::Kind::folder, .value = view / "hidden"});
}

// The paths in a sysroot's files are those of the machine that it is a copy of.
void copy_module(const PackageBuild& build, const fs::path& file) {
  const fs::path copy = modules_folder(build) / file.filename();
  if (fs::exists(copy)) return;
  std::string text = read_file(file).value_or("");
  for (const std::string& sysroot : build.toolchain.sysroots()) {
    const std::string root = pkg_config_word((fs::path(sysroot) / "").parent_path().native());
    if (sysroot != "/" && lies_in(file, sysroot) && !contains(text, root)) text = with_paths_below(root, text);
  }
  update_file(copy, replace_all(text, "${pcfiledir}", pkg_config_word(file.parent_path().native())));
}

}  // namespace

void hide_machine(PackageBuild& build, LauncherSettings& settings) {
  for (const char* folder : {"lib", "include"}) create_folders(toolchain_view(build) / folder);
  if (build.exposure.is_whole) return;
  LauncherSettings hiding = settings;
  hiding.c_hiding_flags = hide_headers(build, Language::c, hiding);
  hiding.cxx_hiding_flags = hide_headers(build, Language::cxx, hiding);
  hiding.link_hiding_flags = hide_libraries(build, hiding);
  // CMake's searches still keep to the view.
  if (can_hide_from(build.toolchain)) settings = std::move(hiding);
}

void set_pkg_config_path(PackageBuild& build) {
  const fs::path folder = modules_folder(build);
  GeneratedFiles files;
  for (const PrebuiltPackage* dependency : build.dependencies) {
    if (!dependency->is_linkable) continue;
    for (auto& [name, text] : pkg_config_files(*dependency, build.dependencies)) {
      build.observer.own_modules.push_back(fs::path(name).stem());
      files.emplace(folder / name, std::move(text));
    }
  }
  update_files(files);
  Strings search_path{folder};
  for (const fs::path other : build.exposure.is_whole ? build.machine.folders_of(Lookup::module) : Strings{}) {
    if (build.toolchain.sysroots().empty()) search_path.push_back(other);
    for (const fs::path file : build.toolchain.sysroots().empty() ? Strings{} : list_folder(other)) {
      if (file.extension() == ".pc" && fs::is_regular_file(other / file)) copy_module(build, other / file);
    }
  }
  for (const std::string& module : build.exposure.modules) show_module(build, module);
  build.environment.set("PKG_CONFIG_PATH", folder);
  build.environment.set("PKG_CONFIG_LIBDIR", join_path_list(search_path));
}

void show_module(const PackageBuild& build, const std::string& module) {
  for (const std::string& file : module_files(module, build.machine)) copy_module(build, file);
}

std::optional<fs::path> find_library(const PackageBuild& build, std::string_view name, Strings folders) {
  append(folders,
         values_of(build.driver().parse_link_flags(build.toolchain.program_link_flags), LinkItem::Kind::folder));
  append(folders, build.machine.folders_of(Lookup::library));
  for (const std::string& folder : folders) {
    for (const BinaryKind kind : {BinaryKind::shared_library, BinaryKind::archive}) {
      if (fs::path file = build.prefix() / folder / build.format().file_name(kind, name); fs::exists(file)) return file;
    }
  }
  return std::nullopt;
}

}  // namespace stax
