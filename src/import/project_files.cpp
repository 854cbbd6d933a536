#include "import/project_files.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "import/cmake_lists.h"
#include "import/conanfile_py.h"
#include "import/conanfile_txt.h"
#include "import/meson_wraps.h"
#include "import/vcpkg_manifest.h"
#include "inspect/needs.h"

namespace stax {
namespace {

bool is_cmake_code(const fs::path& file) { return file.filename() == "CMakeLists.txt" || file.extension() == ".cmake"; }

class ProjectFilesReader {
 public:
  ProjectFilesReader(std::vector<fs::path> files, const Environment& environment)
      : files_(std::move(files)), environment_(environment) {}

  Findings run() && {
    const std::string overlays = environment_.get("VCPKG_OVERLAY_PORTS").value_or("");
    for (const std::string& folder : split_path_list(overlays)) {
      if (!folder.empty()) vcpkg_overlays_.emplace_back(folder);
    }
    // CMake code may name vcpkg's overlays.
    std::ranges::stable_partition(files_, is_cmake_code);
    for (const fs::path& file : files_) read(file);
    return std::move(findings_);
  }

 private:
  void read(const fs::path& file) {
    const std::string name = line_in(file, 0).file;
    if (!fs::is_regular_file(file)) throw Error(ErrorKind::invalid_input, "there is no file " + name);
    if (is_cmake_code(file)) return read_cmake(file);
    if (file.filename() == ".gitmodules") return read_submodules(file.parent_path());
    const std::string extension = to_lower(file.extension().native());
    if (extension == ".json") return read_vcpkg_manifest(file, vcpkg_overlays_, findings_);
    if (extension == ".txt") return read_conanfile_txt(file, findings_);
    if (extension == ".py") return read_conanfile_py(file, findings_);
    if (extension == ".wrap") return read_meson_wrap(file, findings_);
    throw Error(ErrorKind::invalid_input, name + " is not a file that stax imports",
                "name CMake code, a vcpkg.json, a conanfile.txt, a conanfile.py, a .wrap file or .gitmodules");
  }

  void read_cmake(const fs::path& file) {
    CMakeReading reading = read_cmake_lists(file, read_project_submodules(file.parent_path(), environment_));
    std::ranges::move(reading.findings.wanted, std::back_inserter(findings_.wanted));
    std::ranges::move(reading.findings.omissions, std::back_inserter(findings_.omissions));
    std::ranges::move(reading.findings.links, std::back_inserter(findings_.links));
    std::ranges::move(reading.vcpkg_overlays, std::back_inserter(vcpkg_overlays_));
  }

  void read_submodules(const fs::path& folder) {
    const std::vector<ProjectSubmodule> submodules = read_project_submodules(folder, environment_);
    const fs::path lists = folder / "CMakeLists.txt";
    const bool has_cmake = fs::exists(lists);
    const bool is_read = std::ranges::count(files_, lists) > 0;
    const std::vector<WantedLibrary> added =
        has_cmake && !is_read ? read_cmake_lists(lists, submodules).findings.wanted : findings_.wanted;
    for (const auto& [path, pin] : submodules) {
      const auto own = std::ranges::find(added, pin.where.str(), [](const auto& one) { return one.where.str(); });
      if (own != added.end()) {
        if (!is_read) findings_.wanted.push_back(*own);
      } else if (!has_cmake && path.parent_path() == folder / "subprojects") {
        findings_.wanted.push_back(pin);
      } else {
        findings_.omissions.push_back({pin.where, pin.name, "the build does not add this submodule as a project"});
      }
    }
  }

  std::vector<fs::path> files_;
  const Environment& environment_;
  std::vector<fs::path> vcpkg_overlays_;
  Findings findings_;
};

}  // namespace

std::vector<fs::path> importable_files(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const char* name : {"CMakeLists.txt", "vcpkg.json", "conanfile.txt", "conanfile.py", ".gitmodules"}) {
    if (fs::is_regular_file(folder / name)) files.push_back(folder / name);
  }
  // Beside CMake files, wraps are for another build, which may need other libraries.
  if (!fs::exists(folder / "CMakeLists.txt")) std::ranges::move(wraps_of_project(folder), std::back_inserter(files));
  return files;
}

Findings read_project_files(const std::vector<fs::path>& paths, const Environment& environment) {
  std::vector<fs::path> files;
  for (const fs::path& path : paths) {
    const std::vector<fs::path> inside = fs::is_directory(path) ? importable_files(path) : std::vector{path};
    if (inside.empty()) {
      throw Error(ErrorKind::invalid_input, fmt::format("there is nothing to import in {}", path.string()),
                  "run it beside a CMakeLists.txt, a vcpkg.json, a conanfile or Meson's subprojects, or name a file");
    }
    std::ranges::copy(inside, std::back_inserter(files));
  }
  return ProjectFilesReader(std::move(files), environment).run();
}

bool has_something_to_import(const fs::path& folder, const Environment& environment) try {
  const auto is_needed = [](const WantedLibrary& wanted) {
    return wanted.demand >= WantedLibrary::Demand::declared && is_for_a_library({.name = wanted.name});
  };
  return std::ranges::any_of(ProjectFilesReader(importable_files(folder), environment).run().wanted, is_needed);
} catch (const Error&) {
  return true;
}

}  // namespace stax
