#include "project/machine_library.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/temporary.h"
#include "base/text.h"
#include "compile/file_api.h"
#include "inspect/package_names.h"
#include "system/need.h"

namespace stax {
namespace {

// Its program links what the package offers, so the File API tells the flags. NAME and TARGETS come from outside.
constexpr std::string_view kProbeProject = R"(cmake_minimum_required(VERSION 3.25...4.0)
project(probe C CXX)
find_package(${NAME} REQUIRED)
string(TOUPPER ${NAME} upper)
get_property(imported DIRECTORY PROPERTY IMPORTED_TARGETS)
add_executable(probe probe.cpp)
foreach(target IN LISTS TARGETS)
  if(TARGET ${target})
    set(imported ${target})
    break()
  endif()
endforeach()
foreach(target IN LISTS imported)
  get_property(type TARGET ${target} PROPERTY TYPE)
  if(type MATCHES "^(STATIC|SHARED|INTERFACE|UNKNOWN)_LIBRARY$")
    target_link_libraries(probe PRIVATE ${target})
  endif()
endforeach()
if(NOT imported)
  target_include_directories(probe PRIVATE ${${NAME}_INCLUDE_DIRS} ${${upper}_INCLUDE_DIRS})
  target_link_libraries(probe PRIVATE ${${NAME}_LIBRARIES} ${${upper}_LIBRARIES})
endif()
file(WRITE "${CMAKE_BINARY_DIR}/version.txt" "${${NAME}_VERSION} ${${upper}_VERSION} ${${upper}_VERSION_STRING}")
)";

class MachineSearch {
 public:
  MachineSearch(const PackagePlan& package, const ProvidedLibrary& declared, const Project& project)
      : package_(package),
        environment_(project.context().environment),
        store_(project.store()),
        prefixes_(project.context().settings.prefixes),
        names_(guess_names(package)),
        found_{declared} {
    for (const std::string& name : Strings(names_.all))
      add_unique(names_.all, {to_lower(name), replace_all(name, "-", "_"), replace_all(name, "_", "-")});
    const std::string listed = environment_.get("CMAKE_PREFIX_PATH").value_or("");
    for (const std::string& prefix : split_path_list(listed)) {
      if (!prefix.empty()) prefixes_.emplace_back(prefix);
    }
    // CMake has pkg-config search its prefixes too.
    Strings folders;
    for (const std::string& prefix : prefixes_)
      append(folders, {prefix + "/lib/pkgconfig", prefix + "/lib64/pkgconfig", prefix + "/share/pkgconfig"});
    if (const auto own = environment_.get("PKG_CONFIG_PATH")) folders.insert(folders.begin(), *own);
    if (!folders.empty()) environment_.set("PKG_CONFIG_PATH", join_path_list(folders));
  }

  std::optional<MachineLibrary> run() && {
    const bool is_for_this_machine = package_.platform.intersect(Platform::host()).has_value();
    const bool has_cross_pkg_config = environment_.get("PKG_CONFIG_LIBDIR") || environment_.get("PKG_CONFIG");
    if (!is_for_this_machine && !has_cross_pkg_config) {
      throw Error(ErrorKind::local_io,
                  fmt::format("{} is provided, and stax cannot tell what {} has\n  declared at {}", package_.name,
                              package_.platform.str(), package_.declared_at),
                  "set PKG_CONFIG_LIBDIR, or PKG_CONFIG, to find the target's libraries");
    }
    if (is_for_this_machine) find_cmake_package();
    return ask_pkg_config() || ask_cmake() ? std::optional(std::move(found_)) : std::nullopt;
  }

 private:
  // In the order in which find_package() looks.
  void find_cmake_package() {
    ProvidedLibrary& library = found_.library;
    if (!names_.modules.empty()) library.cmake_package = names_.modules.front()->name;
    Strings prefixes = prefixes_;
    prefixes.emplace_back("/");
    for (const std::string& prefix : prefixes) {
      for (const CMakeConfig& config : find_cmake_configs({prefix, {}}, Platform::host())) {
        const bool fits = library.cmake_package.empty()
                              ? std::ranges::count(names_.all, to_lower(config.package), to_lower) > 0
                              : to_lower(config.package) == to_lower(library.cmake_package);
        if (!fits) continue;
        if (library.cmake_package.empty()) library.cmake_package = config.package;
        library.cmake_folder = (fs::path(prefix) / config.file).parent_path();
        environment_.inputs().note_stamp(fs::path(prefix) / config.file);
        return;
      }
    }
  }

  [[nodiscard]] std::optional<std::string> pkg_config(const std::string& question, const Strings& modules) const {
    Strings command{environment_.get("PKG_CONFIG").value_or("pkg-config"), question, "--"};
    if (!find_program(command.front(), environment_)) return std::nullopt;
    append(command, modules);
    const CommandResult answer = run_command({command}, environment_);
    return answer.status == 0 ? std::optional(answer.output) : std::nullopt;
  }

  bool ask_pkg_config() {
    ProvidedLibrary& library = found_.library;
    Strings modules;
    for (const Need& need : needs_in(library.system, package_.name)) {
      if (need.kind == "pkgConfig" && (!need.optional || pkg_config("--exists", {need.name})))
        modules.push_back(need.name);
    }
    for (std::size_t i = 0; modules.empty() && i < names_.all.size(); ++i) {
      if (pkg_config("--exists", {names_.all[i]})) modules = {names_.all[i]};
    }
    const auto compile = modules.empty() ? std::nullopt : pkg_config("--cflags", modules);
    const auto link = compile ? pkg_config("--libs", modules) : std::nullopt;
    if (!compile || !link) return false;
    found_.version = trim(pkg_config("--modversion", {modules.front()}).value_or(""));
    library.modules = std::move(modules);
    library.compile_flags = shell_words(*compile);
    library.link_flags = shell_words(*link);
    return true;
  }

  bool ask_cmake() {
    ProvidedLibrary& library = found_.library;
    const std::string& name = library.cmake_package;
    if (name.empty() || !find_program("cmake", environment_)) return false;
    const TemporaryFolder folder(store_.create_section(Section::staging));
    const fs::path binary = folder.path() / "build";
    update_files({{folder.path() / "CMakeLists.txt", std::string(kProbeProject)}, {folder.path() / "probe.cpp", ""}});
    request_codemodel(binary);
    Strings targets{fmt::format("{0}::{0}", package_.name), fmt::format("{0}::{0}", name)};
    if (!names_.modules.empty()) targets.push_back(targets_of(*names_.modules.front()).front().name);
    Strings command{"cmake",
                    "-S",
                    folder.path(),
                    "-B",
                    binary,
                    "-DNAME=" + name,
                    "-DTARGETS=" + join(targets, ";"),
                    "-DCMAKE_SKIP_RPATH=ON",
                    "-DCMAKE_PREFIX_PATH=" + join(prefixes_, ";")};
    if (!library.cmake_folder.empty()) command.push_back(fmt::format("-D{}_DIR={}", name, library.cmake_folder));
    if (find_program("ninja", environment_)) command.emplace_back("-GNinja");
    Environment plain = environment_;
    for (const char* flags : {"CFLAGS", "CXXFLAGS", "LDFLAGS", "CMAKE_BUILD_TYPE", "CMAKE_TOOLCHAIN_FILE"})
      plain.unset(flags);
    if (run_command({command}, plain).status != 0) return false;

    const CodemodelTarget probe = read_codemodel(binary).at("probe");
    for (const CodemodelGroup& group : probe.groups) {
      for (const std::string& include : group.includes) library.compile_flags.push_back("-I" + include);
      for (const std::string& define : group.defines) library.compile_flags.push_back("-D" + define);
    }
    library.link_flags = probe.link_flags;
    const std::string versions = read_file(binary / "version.txt").value_or("");
    found_.version = split_once(trim(versions), ' ').first;
    return true;
  }

  const PackagePlan& package_;
  Environment environment_;
  const Store& store_;
  Strings prefixes_;
  PackageNames names_;
  MachineLibrary found_;
};

}  // namespace

std::optional<MachineLibrary> find_on_machine(const PackagePlan& package, const ProvidedLibrary& declared,
                                              const Project& project) {
  return MachineSearch(package, declared, project).run();
}

}  // namespace stax
