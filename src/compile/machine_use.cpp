#include "compile/machine_use.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "base/text.h"
#include "compile/exposure.h"
#include "toolchain/gnu_probe.h"
#include "toolchain/toolchain_files.h"

namespace stax {
namespace {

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
        const bool is_linked = binary_kind_of(path) != BinaryKind::none;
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
      if (const fs::path path = toolchain.driver->path_in(flag).path;
          path.is_absolute() && lies_in(header, fs::weakly_canonical(path)))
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

// A makefile may keep its commands quiet, so the makefiles count too.
std::string commands_of(const PackageBuild& build) {
  if (auto commands = read_file(build.binary() / "compile_commands.json")) return std::move(*commands);
  std::string text = read_file(build.log).value_or("");
  for (const fs::path file : list_tree(build.source())) {
    const bool is_makefile = file.filename() == "Makefile" || file.extension() == ".mk" || file.extension() == ".mak";
    if (is_makefile && fs::is_regular_file(build.source() / file))
      text += read_file(build.source() / file).value_or("");
  }
  return text;
}

}  // namespace

Strings machine_libraries_in(const PackageBuild& build, const std::vector<LinkItem>& line) {
  Strings files = values_of(line, LinkItem::Kind::file);
  std::erase_if(files,
                [&](const fs::path& file) { return !file.is_absolute() || build.dependency_at(file) != nullptr; });
  Strings names = values_of(line, LinkItem::Kind::library);
  std::erase_if(names, is_toolchain_library);
  if (names.empty()) return files;
  std::vector<fs::path> folders;
  for (const std::string& folder : values_of(line, LinkItem::Kind::folder)) folders.push_back(build.prefix() / folder);
  std::ranges::move(library_folders(build), std::back_inserter(folders));
  for (const std::string& name : names) {
    const auto file = find_library_in(build, folders, name);
    if (file && !lies_in(*file, build.folder())) files.push_back(*file);
  }
  return files;
}

Strings machine_files_used(const PackageBuild& build) {
  Strings files = build.machine_files;
  for (const Component& component : build.result.components) append(files, machine_libraries_in(build, component.link));
  std::erase_if(files, [](const std::string& file) { return !fs::is_regular_file(file); });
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

Strings flags_in_use(const PackageBuild& build, FlagRole role) {
  std::string text = commands_of(build);
  std::ranges::replace_if(text, [](char c) { return !is_word({&c, 1}, "-_=,+./"); }, ' ');
  std::set<std::string_view> words;
  for (std::size_t at = text.find('-'); at != std::string::npos; at = text.find('-', at + 1)) {
    if (at == 0 || text[at - 1] == ' ' || text[at - 1] == '=')
      words.insert(split_once(std::string_view(text).substr(at), ' ').first);
  }
  Strings flags;
  for (const std::string_view word : words) {
    if (build.driver().role_of(word) == role) flags.emplace_back(word);
  }
  return flags;
}

bool is_tuned_for_this_processor(const PackageBuild& build) {
  // The key has what the consumer's own flags mean here.
  const auto is_tuned = [&](const Compiler& compiler) {
    return std::ranges::any_of(compiler.flags, [&](const std::string& flag) {
      return build.driver().role_of(flag) == FlagRole::native_tuning;
    });
  };
  return !(is_tuned(build.toolchain.c) && is_tuned(build.toolchain.cxx)) &&
         !flags_in_use(build, FlagRole::native_tuning).empty();
}

}  // namespace stax
