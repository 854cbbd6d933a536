#include "inspect/conventions.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.h"
#include "buildfiles/install_rules.h"
#include "model/manifest.h"
#include "toolchain/binary_format.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

bool is_multiarch_folder(std::string_view name) {
  return name.find("-linux-") != std::string_view::npos && is_word(name, "_-");
}

// Those of `names` that exist, each after its multiarch subfolder for this platform.
Strings installed_folders(const PackageFiles& files, const Platform& platform, const Strings& names) {
  Strings folders;
  for (const std::string prefix : {"", "usr/", "usr/local/"}) {
    for (const std::string& name : names) {
      const std::string folder = prefix + name;
      if (!files.has_folder(folder)) continue;
      for (const std::string& triplet : files.list(folder)) {
        if (!is_multiarch_folder(triplet)) continue;
        const Platform built_for = Platform::parse(fmt::format("linux/{}", split_once(triplet, '-').first));
        if (Platform{built_for.os, built_for.architecture}.intersect(platform))
          folders.push_back(fmt::format("{}/{}", folder, triplet));
      }
      folders.push_back(folder);
    }
  }
  return folders;
}

void add_configs_in(const PackageFiles& files, const std::string& folder, std::vector<CMakeConfig>& configs) {
  const Strings names = files.list(folder);
  for (const std::string& name : names) {
    CMakeConfig config{.package = config_package_of(name), .file = fs::path(folder) / name};
    const auto is_same = [&](const CMakeConfig& other) { return to_lower(other.package) == to_lower(config.package); };
    if (!is_valid_name(config.package) || std::ranges::any_of(configs, is_same)) continue;
    for (const char* ending : {"Version.cmake", "-version.cmake"}) {
      const std::string candidate = fs::path(name).stem().string() + ending;
      if (std::ranges::binary_search(names, candidate)) config.version_file = fs::path(folder) / candidate;
    }
    configs.push_back(std::move(config));
  }
}

// Lower is better: libz.so, then libz.a, then libz.so.1.
int preference(const fs::path& file) {
  if (!is_found_by_name(file)) return 2;
  return is_shared_library(file) ? 0 : 1;
}

// A quoted path with at least two segments, or "/usr": "/W4" is a compiler flag.
std::optional<std::string_view> absolute_path_in(std::string_view line) {
  for (std::size_t at = line.find('/', 1); at != std::string_view::npos; at = line.find('/', at + 1)) {
    const bool starts_a_value =
        line[at - 1] == ';' || line[at - 1] == ' ' || (line[at - 1] == '"' && at > 1 && line[at - 2] == ' ');
    const std::string_view path = line.substr(at, line.find_first_of("\"; )", at) - at);
    if (starts_a_value && (path == "/usr" || (path.size() > 2 && is_alnum(path[1]) && path.find('/', 1) != path.npos)))
      return path;
  }
  return std::nullopt;
}

}  // namespace

std::vector<CMakeConfig> find_cmake_configs(const PackageFiles& files, const Platform& platform) {
  std::vector<CMakeConfig> configs;
  for (const std::string& base : installed_folders(files, platform, {"lib", "lib64", "share"})) {
    for (const char* pattern : {"cmake/*", "cmake", "*/cmake", "*"}) {
      for (const std::string& folder : files.glob(pattern, base)) {
        if (!is_multiarch_folder(split_once(folder, '/').first))
          add_configs_in(files, fs::path(base) / folder, configs);
      }
    }
  }
  // In a source tree, these places hold templates and CPack's settings.
  if (configs.empty() && !files.has_file("CMakeLists.txt")) {
    for (const char* folder : {"cmake", "CMake", ""}) add_configs_in(files, folder, configs);
  }
  return configs;
}

Strings find_include_folders(const PackageFiles& files, const Platform& platform) {
  return installed_folders(files, platform, {"include"});
}

Strings find_pkg_config_files(const PackageFiles& files, const Platform& platform) {
  Strings found;
  for (const std::string& base : installed_folders(files, platform, {"lib", "lib64", "share"})) {
    for (const std::string& file : files.glob("pkgconfig/*.pc", base)) {
      if (files.has_file(fs::path(base) / file)) found.push_back(fs::path(base) / file);
    }
  }
  return found;
}

Strings find_libraries(const PackageFiles& files, const Platform& platform) {
  const Platform target = platform.os.empty() ? Platform::host() : platform;
  const BinaryFormat& format = binary_format_of(target, gnu_driver());
  std::map<std::string, std::string> by_name;
  for (const std::string& folder : installed_folders(files, platform, {"lib", "lib64"})) {
    for (const std::string& name : files.list(folder)) {
      const std::string file = fs::path(folder) / name;
      if (format.library_name(name).empty() || !files.holds_file(file)) continue;
      const auto [known, is_new] = by_name.emplace(installed_name(file), file);
      if (!is_new && preference(file) < preference(known->second)) known->second = file;
    }
  }
  Strings libraries;
  for (const auto& [name, file] : by_name) libraries.push_back(file);
  return libraries;
}

std::string find_dll(const PackageFiles& files, const std::string& library, const Platform& platform) {
  const std::string name = platform.os == "windows" ? imported_dll(files.root() / library) : "";
  if (name.empty()) return {};
  const fs::path beside = fs::path(library).parent_path();
  for (const fs::path& folder : {beside, beside.parent_path() / "bin", fs::path("bin"), fs::path("lib")}) {
    for (const std::string& file : files.list(folder)) {
      if (to_lower(file) == to_lower(name)) return folder / file;
    }
  }
  return {};
}

std::string installed_name(const std::string& library) { return to_valid_name(name_of_library(library)); }

Strings find_absolute_paths(const PackageFiles& files, const CMakeConfig& config) {
  Strings warnings;
  const fs::path folder = fs::path(config.file).parent_path();
  for (const std::string& name : files.glob("*.cmake", folder)) {
    const fs::path file = files.root() / folder / name;
    const std::string text = files.read(folder / name);
    // CMake writes a block that names the original prefix, and that has an effect only there.
    bool in_relocation_block = false;
    for (const std::string_view line : split(text, '\n')) {
      if (line.find("_realOrig") != std::string_view::npos) in_relocation_block = true;
      if (trim(line).starts_with("endif")) in_relocation_block = false;
      const auto path = in_relocation_block ? std::nullopt : absolute_path_in(split_once(line, '#').first);
      if (!path || path->starts_with(files.root().string())) continue;
      warnings.push_back(fmt::format("{} points at {}, outside the package, so the build may use this machine's files",
                                     file.string(), *path));
      break;
    }
  }
  return warnings;
}

}  // namespace stax
