#include "inspect/build_files.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.h"
#include "buildfiles/extras.h"
#include "buildfiles/make_projects.h"
#include "listfile/syntax.h"

namespace stax {
namespace {

bool starts_a_project(const PackageFiles& files, const fs::path& folder) {
  return std::ranges::count(listfile::parse(files.read(folder / "CMakeLists.txt")), "project",
                            &listfile::Invocation::name) > 0;
}

// "libexpat" and "expat-2.5" both give "expat".
std::string bare_name(const std::string& name) {
  std::string bare = to_lower(name);
  if (bare.starts_with("lib")) bare.erase(0, 3);
  return bare.substr(0, bare.find_last_not_of("0123456789.-_") + 1);
}

// The sentences that tell how to have a package's Meson files, configure script or Makefile run.
std::string how_to_compile(const PackagePlan& package) {
  if (package.is_local()) {
    return " stax runs that only for a fetched package. Commit the folder to a git repository, and write\n"
           " `git: file:///ITS/PATH` and `build: cached` in place of `path`.";
  }
  if (package.overlay.build == BuildMode::cached)
    return " stax runs that only if no package that it needs is local or a subproject.";
  return " Write `build: cached` in its entry to have that run.";
}

// Tests and tools have a main function, or ask a single-file header for its implementation. Beside such a
// header, what includes none of them is a library of its own.
bool implements_one_of(const Strings& headers, const fs::path& source, const PackageFiles& files) {
  const auto has_stem = [&](const fs::path& header) { return header.stem() == source.stem(); };
  if (!source.has_parent_path() && std::ranges::any_of(headers, has_stem)) return true;
  const std::string code = files.read(source);
  bool includes_one = false;
  int conditions = 0;
  for (const std::string_view line : split(code, '\n')) {
    const Strings words = words_of(line);
    const bool is_directive = trim(line).starts_with('#') && !words.empty();
    if (is_directive && words.front().starts_with("if")) ++conditions;
    if (is_directive && words.front() == "endif") --conditions;
    // A library's source may have a main() for testing itself.
    if (conditions == 0 && contains(line, "main(") && std::ranges::count(words, "main") > 0) return false;
    if (is_directive && words.front() == "define" && contains(line, "_IMPL")) return false;
    const auto names_it = [&](const std::string& header) { return contains(line, header); };
    includes_one =
        includes_one || (is_directive && words.front() == "include" && std::ranges::any_of(headers, names_it));
  }
  const auto has_implementation = [&](const std::string& header) { return contains(files.read(header), "_IMPL"); };
  return includes_one || (!source.has_parent_path() && std::ranges::none_of(headers, has_implementation));
}

// Whether the headers at its root are all that there is to use.
bool has_only_single_file_headers(const PackageFiles& files) {
  Strings headers = files.glob("*.h");
  append(headers, files.glob("*.h[px][px]"));
  if (headers.empty() || files.has_folder("include") || files.has_folder("src") || files.has_folder("lib"))
    return false;
  for (const char* pattern : {"*.c", "*.cc", "*.c[px][px]", "*/*.c", "*/*.cc", "*/*.c[px][px]"}) {
    for (const std::string& source : files.glob(pattern)) {
      if (!names_an_extra(source, {}) && implements_one_of(headers, source, files)) return false;
    }
  }
  return true;
}

}  // namespace

Strings find_cmake_folders(const PackageFiles& files, const Strings& package_names) {
  Strings folders{"build/cmake", "builds/cmake", "cmake", "CMake"};
  Strings others;
  for (const std::string& file : files.glob("*/CMakeLists.txt")) {
    const std::string folder = fs::path(file).parent_path();
    const bool is_namesake =
        !bare_name(folder).empty() && std::ranges::count(package_names, bare_name(folder), bare_name) > 0;
    if (is_namesake || to_lower(folder).starts_with("cmake")) {
      folders.push_back(folder);
    } else if (folder == "build" || folder == "src" || folder == "source") {
      others.push_back(folder);
    }
  }
  folders.insert(folders.end(), others.begin(), others.end());
  folders.insert(folders.end(), {"projects/cmake", "contrib/cmake"});
  std::erase_if(folders, [&](const std::string& folder) { return !starts_a_project(files, folder); });
  return folders;
}

Strings find_cmake_projects(const PackageFiles& files, const Strings& package_names) {
  constexpr std::size_t kMostProjects = 8;
  Strings folders;
  for (const char* pattern : {"*/CMakeLists.txt", "*/*/CMakeLists.txt"}) {
    for (const std::string& file : files.glob(pattern)) {
      const fs::path folder = fs::path(file).parent_path();
      const bool is_inner = std::ranges::count(folders, folder.parent_path().string()) > 0;
      if (!is_inner && folders.size() < kMostProjects && !names_an_extra(folder.string(), package_names) &&
          starts_a_project(files, folder))
        folders.push_back(folder);
    }
  }
  return folders;
}

std::string find_sources(const PackageFiles& files) {
  if (has_only_single_file_headers(files)) return {};
  for (const char* folder : {"", "src/**/", "lib/**/", "source/**/", "*/"}) {
    for (const char* ending : {"*.c", "*.cc", "*.c[px][px]"}) {
      for (const std::string& file : files.glob(fmt::format("{}{}", folder, ending))) {
        if (names_an_extra(file, {}) || file.starts_with("include/")) continue;
        const std::string top = folder[0] == '*' ? fs::path(file).parent_path().string() + '/' : folder;
        return fmt::format("{}*{}", top, fs::path(file).extension().string());
      }
    }
  }
  return {};
}

std::string find_deep_sources(const PackageFiles& files) {
  for (const std::string& folder : files.list("")) {
    // These hold what is installed, which needs no build.
    const bool is_installed = folder == "include" || folder == "share" || folder == "usr";
    if (is_installed || folder.starts_with('.') || names_an_extra(folder, {}) || !files.has_folder(folder)) continue;
    for (const std::string& file : files.glob("**/*.c*", folder)) {
      const std::string ending = fs::path(file).extension();
      const bool is_source = ending == ".c" || ending == ".cc" || ending == ".cpp" || ending == ".cxx";
      if (is_source && !names_an_extra(file, {})) return fmt::format("{}/**/*{}", folder, ending);
    }
  }
  return {};
}

Strings find_loose_headers(const PackageFiles& files) {
  for (const char* folder : {"single_include", "src", "."}) {
    const fs::path path = folder[0] == '.' ? "" : folder;
    if (!files.glob("*.h", path).empty() || !files.glob("*.h[px][px]", path).empty()) return {folder};
  }
  return {};
}

std::string targets_to_start_from(const PackagePlan& package, const PackageFiles& files, const std::string& sources) {
  return fmt::format(R"(targets: {{{}: {{includes: [{}], sources: ["{}"]}}}})", package.name,
                     files.has_folder("include") ? "include" : ".", sources);
}

std::string why_unbuilt(const PackagePlan& package, const PackageFiles& files, const std::string& sources) {
  constexpr std::array kBuildFiles{"meson.build", "configure", "Configure",  "configure.ac",
                                   "Makefile",    "BUILD",     "BUILD.bazel"};
  const auto own = std::ranges::find_if(kBuildFiles, [&](const char* file) { return files.has_file(file); });
  const bool can_be_compiled =
      files.has_file("meson.build") || is_autotools_project(package, files) || !top_makefile(files).empty();
  const Strings projects = find_cmake_projects(files, {package.name});
  return fmt::format(
      "{} has sources, but no CMake files and no `targets`, so stax builds nothing of it{}.\n"
      "{} it in its entry, starting from:\n"
      "   {}\n"
      " If it has a CMakeLists.txt in a folder of its own, name that folder with `subdir`.{}",
      package.name,
      own == kBuildFiles.end()
          ? ""
          : fmt::format(" (stax does not run its {}{})", *own, can_be_compiled ? " for a subproject" : ""),
      can_be_compiled ? how_to_compile(package) + " Or describe" : " Describe",
      targets_to_start_from(package, files, sources),
      projects.empty() ? "" : fmt::format(" There is one in: {}.", join(projects, ", ")));
}

}  // namespace stax
