#include "compile/machine_use.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "base/text.h"
#include "compile/exposure.h"
#include "compile/flags.h"
#include "compile/relocate.h"
#include "toolchain/toolchain_files.h"

namespace stax {
namespace {

// The target of a dependency that has a library of this name.
std::optional<std::string> target_with_library(const PrebuiltPackage& dependency, const std::string& name) {
  for (const Target& target : dependency.contents.targets) {
    const bool has_it = std::ranges::count(target.link_names, name) > 0 ||
                        (!target.library.empty() && name_of_library(target.library) == name);
    if (target.exported && has_it) return target.name;
  }
  const bool has_it = std::ranges::count(dependency.contents.names.libraries, name) > 0;
  return has_it ? std::optional(dependency.plan->name) : std::nullopt;
}

// Ninja keeps each path once, in records that start with their size. The others have the highest bit of that set.
Strings files_in_ninja_log(std::string_view log) {
  constexpr std::size_t kHeaderSize = 16;
  constexpr std::uint32_t kIsNoPath = 0x80000000;
  Strings files;
  for (std::size_t at = kHeaderSize; at + sizeof(std::uint32_t) < log.size();) {
    std::uint32_t size = 0;
    std::memcpy(&size, log.data() + at, sizeof size);
    at += sizeof size;
    if (size < kIsNoPath && size > sizeof size)
      files.emplace_back(split_once(log.substr(at, size - sizeof size), '\0').first);
    at += size & ~kIsNoPath;
  }
  return files;
}

std::set<std::string> included_files(const PackageBuild& build) {
  std::set<std::string> files;
  for (const fs::path& tree : {build.binary(), build.source()}) {
    for (const std::string& file : list_tree(tree)) {
      const bool is_ninjas = file == ".ninja_deps";
      if (!is_ninjas && !file.ends_with(".d") && !file.ends_with(".Po") && !file.ends_with(".Plo")) continue;
      if (!fs::is_regular_file(tree / file)) continue;
      const std::string text = read_file(tree / file).value_or("");
      for (std::string& path : is_ninjas ? files_in_ninja_log(text) : files_in_make_rules(text)) {
        // Newer versions of CMake list what the linker has read, too.
        const bool is_linked = path.ends_with(".a") || path.ends_with(".o") || is_shared_library(path);
        if (path.starts_with('/') && !is_linked) files.insert(std::move(path));
      }
    }
  }
  return files;
}

// The key covers the toolchain's headers, and those that the consumer's flags lead to.
bool is_covered_by_key(const ProbedToolchain& toolchain, const fs::path& header) {
  for (const Compiler* compiler : {&toolchain.c, &toolchain.cxx}) {
    for (const std::string& flag : compiler->flags) {
      if (const fs::path path = path_in_flag(flag); path.is_absolute() && lies_in(header, fs::weakly_canonical(path)))
        return true;
    }
  }
  const auto has_it = [&](const std::string& searched) {
    const fs::path folder = fs::weakly_canonical(searched);
    if (!lies_in(header, folder)) return false;
    return is_compilers_folder(folder) || is_toolchain_header(header.lexically_relative(folder).begin()->string());
  };
  return std::ranges::any_of(toolchain.c_identity.default_include_folders, has_it) ||
         std::ranges::any_of(toolchain.cxx_identity.default_include_folders, has_it);
}

}  // namespace

std::string name_of_library(const fs::path& file) {
  const std::string name = file.filename();
  const std::size_t start = name.starts_with("lib") ? 3 : 0;
  return name.substr(start, std::min(name.find(".so."), name.rfind('.')) - start);
}

void add_foreign_library(PackageBuild& build, const std::string& item, Visibility visibility, Target& target) {
  const bool is_path = item.starts_with('/');
  if (item.starts_with('-') && !item.starts_with("-l")) {
    const fs::path folder = item.starts_with("-Wl,-rpath,") ? fs::path(item.substr(11)) : path_in_flag(item);
    const bool is_ours = folder == reserved_rpath() || lies_in(folder, build.folder()) ||
                         lies_in(folder, kInstallPrefix) || build.dependency_at(folder) != nullptr;
    if (!is_ours) target.linker_flags.push_back(item);
    return;
  }
  const std::string name = is_path ? name_of_library(item) : item.substr(item.starts_with("-l") ? 2 : 0);
  const PrebuiltPackage* owner = is_path ? build.dependency_at(item) : nullptr;
  if (owner == nullptr && is_toolchain_library(name)) return add_unique(target.linker_flags, {"-l" + name});
  for (const PrebuiltPackage* dependency : build.dependencies) {
    if (!dependency->is_linkable || (is_path && dependency != owner)) continue;
    if (const auto own = target_with_library(*dependency, name); own || is_path)
      return target.links.push_back(link_to(*dependency, own.value_or(""), visibility));
  }
  const auto file = is_path ? fs::path(item) : find_library_in(library_folders(build, target.linker_flags), name);
  if (file) build.machine_files.push_back(*file);
  target.linker_flags.push_back(is_path ? item : "-l" + name);
}

Strings machine_files_used(const PackageBuild& build) {
  Strings files = build.machine_files;
  for (const std::string& included : included_files(build)) {
    const fs::path header = fs::path(included).lexically_normal();
    if (build.dependency_at(header) != nullptr || !fs::is_regular_file(header)) continue;
    const fs::path real = fs::canonical(header);
    if (lies_in(real, build.folder()) || lies_in(real, fs::weakly_canonical(build.store_folder))) continue;
    if (!is_covered_by_key(build.toolchain, real) && !is_covered_by_key(build.toolchain, header))
      files.push_back(header);
  }
  return files;
}

bool is_tuned_for_this_processor(const PackageBuild& build) {
  // The key has what the consumer's own flags mean here.
  const auto has_it = [](std::string_view text) {
    return text.find("-march=native") != text.npos || text.find("-mcpu=native") != text.npos;
  };
  if (has_it(join(build.toolchain.c.flags, " ")) && has_it(join(build.toolchain.cxx.flags, " "))) return false;
  const auto commands = read_file(build.binary() / "compile_commands.json");
  if (commands) return has_it(*commands);
  // A makefile may keep its commands quiet.
  const Strings files = list_tree(build.source());
  return has_it(read_file(build.log).value_or("")) || std::ranges::any_of(files, [&](const fs::path& file) {
           const bool is_makefile =
               file.filename() == "Makefile" || file.extension() == ".mk" || file.extension() == ".mak";
           return is_makefile && fs::is_regular_file(build.source() / file) &&
                  has_it(read_file(build.source() / file).value_or(""));
         });
}

}  // namespace stax
