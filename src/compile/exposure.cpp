#include "compile/exposure.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/text.h"
#include "system/need.h"
#include "toolchain/toolchain_files.h"
#include "usage/pkg_config_writer.h"

namespace stax {
namespace {

SystemNeeds all_system_needs(const PackagePlan& package) {
  SystemNeeds needs;
  const auto add = [&](const SystemNeeds& more) {
    for (const auto* kinds : {&more.required, &more.optional}) {
      for (const auto& [kind, names] : *kinds) append(needs.required[kind], names);
    }
  };
  add(package.description().system.value_or(SystemNeeds{}));
  if (package.description().targets) {
    for (const auto& [name, target] : *package.description().targets) add(target.system);
  }
  return needs;
}

// The machine's module as one file, which needs no other.
std::optional<std::string> flattened_module(const PackageBuild& build, const std::string& module) {
  std::string text = fmt::format("Name: {0}\nDescription: {0} of this machine\n", module);
  if (!find_program("pkg-config", build.environment)) return std::nullopt;
  for (const auto& [field, flag] : {std::pair("Version", "--modversion"), {"Cflags", "--cflags"}, {"Libs", "--libs"}}) {
    const CommandResult answer = run_command({{"pkg-config", flag, "--", module}}, build.environment);
    if (answer.status != 0) return std::nullopt;
    text += fmt::format("{}: {}\n", field, trim(answer.output));
  }
  return text;
}

fs::path modules_folder(const PackageBuild& build) { return build.folder() / "pkgconfig"; }

void set_pkg_config_path(PackageBuild& build) {
  const fs::path folder = modules_folder(build);
  GeneratedFiles files;
  for (const PrebuiltPackage* dependency : build.dependencies) {
    if (!dependency->is_linkable) continue;
    for (auto& [name, text] : pkg_config_files(*dependency, build.dependencies))
      files.emplace(folder / name, std::move(text));
  }
  update_files(files);
  build.environment = with_machine_modules(build);
  if (build.exposure == Exposure::everything) return;

  Strings wanted = system_modules(build.plan);
  for (const BuildLookup& lookup : build.contents.project.lookups) {
    if (lookup.kind == BuildLookup::Kind::pkg_config && lookup.required && build.exposure == Exposure::required)
      wanted.push_back(lookup.name);
  }
  for (const std::string& module : wanted) {
    const fs::path file = folder / (module + ".pc");
    if (files.contains(file) || !is_valid_name(module)) continue;
    if (const auto text = flattened_module(build, module)) update_file(file, *text);
  }
  build.environment.set("PKG_CONFIG_PATH", folder);
  build.environment.set("PKG_CONFIG_LIBDIR", folder);
}

// Of two, the first stays.
void link_once(const fs::path& target, const fs::path& link) {
  std::error_code error;
  fs::create_symlink(target, link, error);
  if (error && error != std::errc::file_exists) throw io_error("create", link, error.value());
}

// Gives flags that replace the compiler's own list of folders with one that has only the toolchain's headers.
Strings link_toolchain_headers(const Driver& driver, const CompilerIdentity& compiler, const fs::path& view) {
  Strings folders;
  Strings path_maps;
  for (const fs::path folder : compiler.default_include_folders) {
    if (is_compilers_folder(folder)) {
      folders.push_back(folder);
      continue;
    }
    // A folder such as sys/ may lie in two of them, with different files.
    const fs::path links = view / "headers" / Digest::of(folder.string()).hex().substr(0, 8);
    create_folders(links);
    for (const std::string& name : list_folder(folder)) {
      if (!is_toolchain_header(name)) continue;
      link_once(folder / name, links / name);
      link_once(folder / name, view / "include" / name);
    }
    folders.push_back(links);
    path_maps.push_back(driver.map_path(links.string(), folder.string()));
  }
  Strings flags = driver.replace_system_folders(folders);
  append(flags, path_maps);
  return flags;
}

// The linker cannot be told to leave its folders alone. So it first finds a script that fails.
Strings hide_libraries(const PackageBuild& build, const std::vector<fs::path>& folders, const fs::path& view) {
  const fs::path hidden = view / "hidden";
  update_file(hidden / "script", fmt::format("INPUT({})\n", kHiddenLibrary));
  const Strings of_consumer =
      values_of(build.driver().parse_link_flags(build.toolchain.program_link_flags), LinkItem::Kind::library);
  const auto is_wanted = [&](const std::string& name) {
    return is_toolchain_library(name) || std::ranges::count(of_consumer, name) > 0 ||
           std::ranges::count(build.contents.names.all, to_lower(name), to_lower) > 0;
  };
  for (const fs::path& folder : folders) {
    for (const std::string& file : is_compilers_folder(folder) ? Strings{} : list_folder(folder)) {
      if (is_found_by_name(file) && !is_wanted(name_of_library(file))) link_once("script", hidden / file);
    }
  }
  return build.driver().spell(LinkItem{.kind = LinkItem::Kind::folder, .value = hidden});
}

}  // namespace

Exposure least_exposure(const PackagePlan& package) {
  const auto kinds = all_system_needs(package).required;
  if (kinds.contains("apt") || kinds.contains("brew")) return Exposure::everything;
  return kinds.contains("pkgConfig") ? Exposure::required : Exposure::nothing;
}

Strings system_modules(const PackagePlan& package) {
  Strings modules;
  for (const Need& need : needs_in(all_system_needs(package), package.name)) {
    if (need.kind == "pkgConfig") modules.push_back(need.name);
  }
  return modules;
}

Environment with_machine_modules(const PackageBuild& build) {
  const fs::path folder = modules_folder(build);
  Environment environment = build.environment;
  Strings search_path{folder};
  append(search_path, build.toolchain.pkg_config_path);
  environment.set("PKG_CONFIG_PATH", join(search_path, ":"));
  environment.unset("PKG_CONFIG_LIBDIR");
  // The machine's modules are not for the target of a cross build.
  if (const std::string sysroot = build.toolchain.path_of("CMAKE_SYSROOT"); build.toolchain.is_cross) {
    const std::string in_sysroot =
        fmt::format("{0}/usr/lib/{1}/pkgconfig:{0}/usr/lib/pkgconfig", sysroot, build.toolchain.triple());
    environment.set("PKG_CONFIG_LIBDIR", sysroot.empty() ? folder.string() : in_sysroot);
  }
  return environment;
}

void limit_exposure(PackageBuild& build) {
  set_pkg_config_path(build);
  const fs::path view = toolchain_view(build);
  create_folders(view / "lib");
  create_folders(view / "include");
  const std::vector<fs::path> folders = library_folders(build);
  for (const std::string_view name : toolchain_libraries()) {
    if (const auto file = find_library_in(build, folders, name)) link_once(*file, view / "lib" / file->filename());
  }
  Strings for_c = link_toolchain_headers(build.driver(), build.toolchain.c_identity, view);
  Strings for_cxx = link_toolchain_headers(build.driver(), build.toolchain.cxx_identity, view);
  // The headers of no other C library are known.
  if (build.exposure != Exposure::nothing || !build.toolchain.c_identity.c_library.starts_with("glibc")) return;
  build.c_hiding_flags = std::move(for_c);
  build.cxx_hiding_flags = std::move(for_cxx);
  build.link_hiding_flags = hide_libraries(build, folders, view);
}

std::vector<fs::path> library_folders(const PackageBuild& build) {
  const Toolchain& toolchain = build.toolchain;
  const Strings named =
      values_of(build.driver().parse_link_flags(toolchain.program_link_flags), LinkItem::Kind::folder);
  std::vector<fs::path> folders(named.begin(), named.end());
  const Compiler& compiler = toolchain.c.command.empty() ? toolchain.cxx : toolchain.c;
  if (compiler.command.empty()) return folders;
  Strings command = compiler.command;
  append(command, compiler.flags);
  std::ranges::move(build.driver().library_folders(command, build.environment), std::back_inserter(folders));
  if (!toolchain.is_cross) folders.emplace_back("/usr/local/lib");  // the linker looks there by itself
  return folders;
}

std::optional<fs::path> find_library_in(const PackageBuild& build, const std::vector<fs::path>& folders,
                                        std::string_view name) {
  for (const fs::path& folder : folders) {
    for (const BinaryKind kind : {BinaryKind::shared_library, BinaryKind::archive}) {
      if (fs::path file = folder / build.format().file_name(kind, name); fs::exists(file)) return file;
    }
  }
  return std::nullopt;
}

}  // namespace stax
