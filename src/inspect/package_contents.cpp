#include "inspect/package_contents.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "inspect/build_files.h"
#include "buildfiles/cmake_project_cache.h"
#include "buildfiles/other_projects.h"
#include "inspect/package_names.h"

namespace stax {
namespace {

// With -l in front, a name such as "debug" or "png" is neither a build tool's keyword nor one of the project's targets.
Strings as_linker_flags(Strings libraries) {
  for (std::string& library : libraries) {
    if (!library.starts_with('-') && !library.starts_with('/')) library.insert(0, "-l");
  }
  return libraries;
}

class Inspector {
 public:
  Inspector(const PackagePlan& package, const PackageFiles& files, const Store& store)
      : package_(package), files_(files), store_(store) {}

  [[nodiscard]] PackageContents run(BuildTool tool) const {
    const std::optional<Error> missing_tool = find_missing_tool();
    if (missing_tool && tool == BuildTool::cmake) throw Error(*missing_tool);
    PackageContents contents = tool == BuildTool::bazel ? inspect_for_bazel(missing_tool.has_value())
                                                        : inspect(tool, missing_tool.has_value());
    const bool may_build_it = tool == BuildTool::own ? contents.has_sources() : contents.is_project();
    if (missing_tool && !may_build_it) throw Error(*missing_tool);
    return contents;
  }

  [[nodiscard]] PackageContents as_installed() const {
    std::vector<Target> targets = conventional_targets();
    Target& all = targets.front();
    if (all.includes.empty() && all.library.empty() && all.bundled_libraries.empty())
      all.includes = find_loose_headers(files_);
    return with_default_target(std::move(targets), {package_.published_name});
  }

 private:
  using Kind = PackageContents::Kind;

  [[nodiscard]] std::optional<Error> find_missing_tool() const {
    if (!package_.description().tools) return std::nullopt;
    for (const auto& [name, path] : *package_.description().tools) {
      if (!files_.has_tool(path)) return missing(path, "tool " + name);
    }
    return std::nullopt;
  }

  [[nodiscard]] PackageContents inspect(BuildTool tool, bool has_tools_to_build) const {
    if (tool == BuildTool::own && package_.description().meson) return meson_project();
    if (tool == BuildTool::own && package_.description().autotools) return autotools_project();
    const bool described = package_.description().targets.has_value();
    if (!described || package_.cmake().native) {
      auto configs = find_cmake_configs(files_, package_.platform);
      if (!configs.empty()) return with_installed_files({.kind = Kind::cmake_config, .configs = std::move(configs)});
      if (files_.has_file("CMakeLists.txt")) return cmake_project("", tool);
      if (const auto folder = described ? find_cmake_folder(files_, declared_names(package_)) : std::nullopt) {
        return cmake_project(*folder, tool);
      }
    }
    if (described) return with_default_target(described_targets(), package_.default_targets());
    return !has_tools_to_build && is_a_tool() ? PackageContents{} : by_convention(tool);
  }

  [[nodiscard]] PackageContents inspect_for_bazel(bool has_tools_to_build) const {
    const Description& description = package_.description();
    if (package_.bazel().from_cmake) {
      if (inspect(BuildTool::own, true).kind == Kind::cmake_project) return {.kind = Kind::cmake_project};
      throw missing("CMakeLists.txt", "`bazel: {from: cmake}`");
    }
    if (description.targets) return with_default_target(described_targets(), package_.default_targets());
    if (files_.has_file("BUILD") || files_.has_file("BUILD.bazel")) return {.kind = Kind::bazel_build};
    if (!has_tools_to_build && is_a_tool()) return {};
    if (description.meson) return meson_project();
    if (description.autotools) return autotools_project();
    if (!find_libraries(files_, package_.platform).empty() || !find_cmake_configs(files_, package_.platform).empty())
      return as_installed();
    return files_.has_file("CMakeLists.txt") ? PackageContents{.kind = Kind::cmake_project}
                                             : by_convention(BuildTool::bazel);
  }

  [[nodiscard]] bool is_a_tool() const {
    return package_.has_tool(package_.published_name) || package_.has_tool(package_.name);
  }

  [[nodiscard]] PackageContents meson_project() const {
    if (!files_.has_file("meson.build")) throw missing("meson.build", "the key `meson`");
    return {.kind = Kind::meson_project, .project = read_meson_project(files_, declared_names(package_))};
  }

  [[nodiscard]] PackageContents autotools_project() const {
    if (!is_autotools_project(package_, files_))
      throw missing(configure_script(package_, files_), "the key `autotools`");
    return {.kind = Kind::autotools_project, .project = read_autotools_project(files_, declared_names(package_))};
  }

  [[nodiscard]] PackageContents cmake_project(const std::string& folder, BuildTool tool) const {
    if (tool == BuildTool::bazel) return {.kind = Kind::cmake_project};
    const CMakeQuery query{folder, declared_names(package_), package_.cmake().options, package_.platform};
    return {.kind = Kind::cmake_project, .project = cached_cmake_project(files_, query, store_)};
  }

  [[nodiscard]] PackageContents by_convention(BuildTool tool) const {
    std::vector<Target> targets = conventional_targets();
    Target& found = targets.front();
    std::string unbuilt;
    if (found.library.empty() && found.bundled_libraries.empty()) {
      // Headers that come with sources are of no use alone.
      const std::string sources = find_sources(files_);
      if (found.includes.empty() || !sources.empty()) {
        if (files_.has_file("CMakeLists.txt")) return cmake_project("", tool);
        if (const auto folder = find_cmake_folder(files_, declared_names(package_)))
          return cmake_project(*folder, tool);
      }
      if (!sources.empty() && tool != BuildTool::cmake) {
        if (files_.has_file("meson.build")) return meson_project();
        if (is_autotools_project(package_, files_)) return autotools_project();
      }
      if (!sources.empty()) unbuilt = why_unbuilt(package_, files_, sources);
      if (sources.empty() && found.includes.empty()) found.includes = find_loose_headers(files_);
    }
    PackageContents contents = with_default_target(std::move(targets), {package_.published_name});
    contents.unbuilt = std::move(unbuilt);
    return with_installed_files(std::move(contents));
  }

  [[nodiscard]] PackageContents with_installed_files(PackageContents contents) const {
    contents.include_folders = find_include_folders(files_, package_.platform);
    contents.libraries = find_libraries(files_, package_.platform);
    contents.pkg_config_files = find_pkg_config_files(files_, package_.platform);
    return contents;
  }

  // The default has the headers and every library. Each library is also a target of its own.
  [[nodiscard]] std::vector<Target> conventional_targets() const {
    const Target headers{.name = package_.published_name,
                         .includes = find_include_folders(files_, package_.platform),
                         .links = package_.default_links};
    std::vector<Target> targets{headers};
    const auto libraries = find_libraries(files_, package_.platform);
    for (const auto& [name, file] : libraries) {
      if (libraries.size() == 1) {
        targets.front().library = file;
      } else {
        targets.front().bundled_libraries.push_back(file);
      }
      if (name == headers.name || name == package_.name || name == "files" || package_.has_tool(name)) continue;
      Target& single = targets.emplace_back(headers);
      single.name = name;
      single.library = file;
    }
    return targets;
  }

  [[nodiscard]] Error missing(const std::string& path, const std::string& user) const {
    return {ErrorKind::unusable,
            fmt::format("{} of {} needs '{}', which is not among its files in {}\n  declared at {}", user,
                        package_.name, path, files_.root().string(), package_.declared_at),
            "correct the description, or replace it in the package's entry"};
  }

  [[nodiscard]] Strings expand(const Strings& patterns, const std::string& user, fs::file_type type) const {
    Strings paths;
    for (const std::string& pattern : patterns) {
      Strings matches = files_.glob(pattern);
      std::erase_if(matches, [&](const std::string& path) { return files_.type_of(path) != type; });
      if (matches.empty()) throw missing(pattern, user);
      for (std::string& path : matches) {
        if (std::ranges::find(paths, path) == paths.end()) paths.push_back(std::move(path));
      }
    }
    return paths;
  }

  [[nodiscard]] std::vector<Target> described_targets() const {
    std::vector<Target> targets;
    for (const auto& [name, described] : *package_.description().targets) {
      const std::string user = "target " + name;
      if (!described.library.empty() && !files_.has_file(described.library)) throw missing(described.library, user);
      targets.push_back({.name = name,
                         .includes = expand(described.shared.includes, user, fs::file_type::directory),
                         .private_includes = expand(described.own.includes, user, fs::file_type::directory),
                         .defines = described.shared.defines,
                         .private_defines = described.own.defines,
                         .sources = expand(described.sources, user, fs::file_type::regular),
                         .library = described.library,
                         .standard = described.standard,
                         .linker_flags = as_linker_flags(described.link),
                         .links = package_.links.at(name),
                         .exported = described.exported,
                         .system = described.system});
    }
    return targets;
  }

  [[nodiscard]] PackageContents with_default_target(std::vector<Target> targets, const Strings& defaults) const {
    if (std::ranges::find(targets, package_.name, &Target::name) == targets.end() &&
        !package_.has_tool(package_.name)) {
      Target& forwarder = targets.emplace_back(Target{.name = package_.name});
      for (const std::string& name : defaults) forwarder.links.push_back({.package = package_.name, .target = name});
    }
    return {.targets = std::move(targets)};
  }

  const PackagePlan& package_;
  const PackageFiles& files_;
  const Store& store_;
};

}  // namespace

std::optional<Language> language_of(const fs::path& source) {
  const fs::path ending = source.extension();
  if (ending == ".c") return Language::c;
  if (ending == ".s" || ending == ".S") return Language::assembly;
  const bool is_cxx = ending == ".cc" || ending == ".cpp" || ending == ".cxx" || ending == ".c++" || ending == ".C";
  return is_cxx ? std::optional(Language::cxx) : std::nullopt;
}

std::string compiled_name(const std::string& package, const std::string& target) {
  return fmt::format("stax.{}.{}", package, target);
}

bool Target::has_sources() const {
  return std::ranges::any_of(sources, [](const std::string& source) { return language_of(source).has_value(); });
}

bool Target::has_sources_in(Language language) const {
  return std::ranges::any_of(sources, [&](const std::string& source) { return language_of(source) == language; });
}

bool Target::is_c() const {
  if (standard == "90" || standard == "99") return true;
  const bool both_have_it = standard == "11" || standard == "17" || standard == "23";
  return both_have_it && has_sources_in(Language::c) && !has_sources_in(Language::cxx);
}

Strings PackageContents::header_folders() const {
  Strings folders = include_folders;
  for (const Target& target : targets) {
    for (const std::string& folder : target.includes) {
      if (target.exported && std::ranges::count(folders, folder) == 0) folders.push_back(folder);
    }
  }
  return folders;
}

bool PackageContents::is_project() const {
  return kind == Kind::cmake_project || kind == Kind::meson_project || kind == Kind::autotools_project;
}

bool PackageContents::has_sources() const { return is_project() || std::ranges::any_of(targets, &Target::has_sources); }

std::map<std::string, std::string> options_of(const PackagePlan& package, const PackageContents& contents) {
  if (contents.kind == PackageContents::Kind::cmake_project) return cmake_options(package, contents.project);
  auto options = package.description().meson.value_or(MesonSettings{}).options;
  for (const CMakeOption& option : contents.project.options) options.emplace(option.name, option.extra_off);
  return options;
}

PackageContents inspect_files(const PackagePlan& package, const PackageFiles& files, BuildTool tool,
                              const Store& store) {
  PackageContents contents = Inspector(package, files, store).run(tool);
  if (tool != BuildTool::bazel) conclude_names(package, files, contents);
  return contents;
}

PackageContents inspect_as_installed(const PackagePlan& package, const PackageFiles& files, const Store& store) {
  return Inspector(package, files, store).as_installed();
}

}  // namespace stax
