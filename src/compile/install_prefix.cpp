#include "compile/install_prefix.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/file_search.h"
#include "base/text.h"
#include "buildfiles/install_rules.h"

namespace stax {
namespace {

// A compiler may store a string in pieces of eight bytes, so only the second piece of the prefix is looked for.
constexpr std::size_t kPiece = 8;
constexpr std::string_view kPrefixMark = kInstallPrefix.substr(kPiece);
constexpr std::string_view kAbsentPrefix = "/proc/self/stax";
static_assert(kAbsentPrefix.size() == kInstallPrefix.size() &&
              kInstallPrefix.starts_with(kAbsentPrefix.substr(0, kPiece)));

constexpr std::size_t kLongestPath = 256;
constexpr std::size_t kPathsInAWarning = 3;
constexpr std::string_view kRealFolderMark = ".real";

constexpr std::string_view kProgramLauncher = R"sh(#!/bin/sh
folder=$(dirname -- "$(readlink -f -- "$0")")
program=$folder{mark}/${{0##*/}}
[ -e "$program" ] || program=$folder{mark}/{name}
exec "$program" "$@" {descriptor}<"$folder{root}"
)sh";

// Gives the paths that the file had below the prefix, as they are now.
Strings overwrite_prefix(const fs::path& file) {
  Strings paths;
  for (const std::uint64_t at : find_in_file(file, kPrefixMark)) {
    overwrite_part(file, at, kAbsentPrefix.substr(kPiece));
    std::string path = read_part(file, at - std::min<std::uint64_t>(at, kPiece), kLongestPath);
    path.erase(std::ranges::find_if_not(path, [](char c) { return is_word({&c, 1}, "/_.+-"); }), path.end());
    add_unique(paths, {path.starts_with(kAbsentPrefix) ? path : std::string(kAbsentPrefix)});
  }
  if (const BinaryFormat* format = paths.empty() ? nullptr : format_by_contents(file)) format->renew_signature(file);
  return paths;
}

void warn_of_prefix(PackageBuild& build, const std::string& file, Strings paths) {
  paths.resize(std::min(paths.size(), kPathsInAWarning));
  build.warn(Check::compiled_in_prefix,
             fmt::format("its {} has the install prefix compiled in, so it looks in {}, which does not exist; if you "
                         "need that, name a real folder in its options",
                         file, join(paths, ", ")));
}

// The programs move to a folder at the same depth, so that their run paths hold. It has links to their neighbours.
void add_launchers(const fs::path& prefix, const fs::path& folder, const Strings& programs) {
  const fs::path real = prefix / (folder.string() + std::string(kRealFolderMark));
  create_folders(real);
  for (const std::string& name : list_folder(prefix / folder)) {
    const fs::path file = prefix / folder / name;
    if (std::ranges::count(programs, name) == 0) {
      link_or_copy(fs::is_symlink(file) ? fs::read_symlink(file) : ".." / folder.filename() / name, real / name);
      continue;
    }
    fs::rename(file, real / name);
    update_files(
        {{file, fmt::format(kProgramLauncher, fmt::arg("mark", kRealFolderMark), fmt::arg("name", shell_quoted(name)),
                            fmt::arg("descriptor", kPrefixDescriptor), fmt::arg("root", way_up(folder / name)))}});
  }
}

}  // namespace

void handle_compiled_in_prefix(PackageBuild& build) {
  std::map<fs::path, Strings> programs;  // by folder
  for (const fs::path file : list_tree(build.prefix())) {
    const fs::path path = build.prefix() / file;
    if (fs::is_symlink(path)) continue;
    if (binary_kind_of(file) != BinaryKind::none || is_header(file.native())) {
      if (Strings paths = overwrite_prefix(path); !paths.empty()) warn_of_prefix(build, file, std::move(paths));
    } else if (file.has_parent_path() && Inputs().is_program(path) && !find_in_file(path, kPrefixMark).empty()) {
      programs[file.parent_path()].push_back(file.filename());
    }
  }
  for (const auto& [folder, names] : programs) {
    if (!build.toolchain.is_cross && build.toolchain.platform.os == "linux") {
      add_launchers(build.prefix(), folder, names);
    } else {
      build.notes.push_back(fmt::format("{} will not find the files that were installed with it", join(names, ", ")));
    }
  }
}

}  // namespace stax
