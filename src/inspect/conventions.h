#pragma once

#include <string>
#include <vector>

#include "model/description.h"
#include "model/platform.h"
#include "plan/package_files.h"

// What the files of an installed library say about it, by where they lie. Paths are relative to the root, which may
// hold them directly or under usr/. Of Debian's multiarch folders, only those of the given platform count.
namespace stax {

struct CMakeConfig {
  std::string package;  // as find_package knows it
  std::string file;
  std::string version_file;  // empty if it has none
};

[[nodiscard]] std::vector<CMakeConfig> find_cmake_configs(const PackageFiles& files, const Platform& platform);
[[nodiscard]] Strings find_include_folders(const PackageFiles& files, const Platform& platform);
[[nodiscard]] Strings find_pkg_config_files(const PackageFiles& files, const Platform& platform);
// Of each name, the file that the linker would take. Links that dangle or leave the package are skipped.
[[nodiscard]] Strings find_libraries(const PackageFiles& files, const Platform& platform);
// The name of such a file as a target: "png" for libpng.a.
[[nodiscard]] std::string installed_name(const std::string& library);
// The DLL that `library` imports from. Empty unless that is an import library, and the package has its DLL.
[[nodiscard]] std::string find_dll(const PackageFiles& files, const std::string& library, const Platform& platform);

// A warning for each file of a config package that names an absolute path outside the package.
[[nodiscard]] Strings find_absolute_paths(const PackageFiles& files, const CMakeConfig& config);

}  // namespace stax
