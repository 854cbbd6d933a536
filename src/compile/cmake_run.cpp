#include "compile/cmake_run.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "compile/cmake_trace.h"
#include "compile/file_api.h"
#include "compile/interface.h"
#include "compile/launchers.h"
#include "compile/machine_view.h"
#include "compile/scripts.h"
#include "listfile/syntax.h"
#include "listfile/variables.h"

namespace stax {
namespace {

using CacheVariables = std::map<std::string, std::string>;

void add_compilers(const PackageBuild& build, CacheVariables& cache) {
  const ProbedToolchain& toolchain = build.toolchain;
  Strings configurations{"DEBUG", "RELEASE", "RELWITHDEBINFO", "MINSIZEREL"};
  if (!toolchain.configuration.empty()) configurations.push_back(to_upper(toolchain.configuration));
  for (const auto& [name, language, compiler] : {std::tuple("C", Language::c, &toolchain.c),
                                                 {"CXX", Language::cxx, &toolchain.cxx},
                                                 {"ASM", Language::c, &toolchain.c}}) {
    const std::string start = fmt::format("CMAKE_{}_", name);
    cache[start + "COMPILER"] =
        compiler->command.empty() ? start + "COMPILER-NOTFOUND" : compiler_link(build, language).string();
    Strings flags = build.compile_flags(language);
    if (std::string_view(name) == "ASM") append(flags, build.as_plain_words(toolchain.assembler_flags));
    cache[start + "FLAGS"] = cache[fmt::format("_stax_{}_flags", name)] = command_text(flags);
    // The consumer's flags hold these already, and they hold also if the package chooses another configuration.
    for (const std::string& configuration : configurations) cache[fmt::format("{}FLAGS_{}", start, configuration)];
  }
  for (const LanguageNames& language : kOtherLanguages)
    cache[fmt::format("CMAKE_{}_COMPILER_LAUNCHER", language.cmake)] = slot_link(build);
  // CMake would look for the compiler's other programs beside its link.
  if (const Strings& command = toolchain.compiler_of(toolchain.first_language()).command; !command.empty())
    cache["_CMAKE_TOOLCHAIN_LOCATION"] = fs::path(command.back()).parent_path();
  cache["CMAKE_EXE_LINKER_FLAGS"] = command_text(build.link_flags(toolchain.program_link_flags));
  cache["CMAKE_SHARED_LINKER_FLAGS"] = cache["CMAKE_MODULE_LINKER_FLAGS"] =
      command_text(build.link_flags(toolchain.library_link_flags));
  cache["CMAKE_BUILD_TYPE"] = toolchain.configuration;
  cache.insert(toolchain.cmake_settings.begin(), toolchain.cmake_settings.end());
  for (const char* name : {"CMAKE_AR", "CMAKE_RANLIB", "CMAKE_OSX_SYSROOT", "CMAKE_CROSSCOMPILING_EMULATOR",
                           "CMAKE_DLLTOOL", "CMAKE_MT"}) {
    if (!toolchain.path_of(name).empty()) cache[name] = toolchain.path_of(name);
  }
  if (!toolchain.is_cross) return;
  const std::string& os = toolchain.platform.os;
  cache.emplace("CMAKE_SYSTEM_NAME", to_upper(os.substr(0, 1)) + os.substr(1));
  cache.emplace("CMAKE_SYSTEM_PROCESSOR", split_once(toolchain.triple(), '-').first);
}

void add_windows_tools(const PackageBuild& build, CacheVariables& cache) {
  if (const std::string resource_compiler = build.resource_compiler(); !resource_compiler.empty()) {
    cache["CMAKE_RC_COMPILER"] = resource_compiler;
    cache["CMAKE_RC_FLAGS"] = command_text(build.as_plain_words(build.toolchain.resource_flags));
  }
  if (!build.driver().is_msvc()) return;
  cache["CMAKE_LINKER"] = linker_link(build);
  // The consumer's flags hold these already.
  cache.try_emplace("CMAKE_MSVC_RUNTIME_LIBRARY");
  cache.try_emplace("CMAKE_MSVC_DEBUG_INFORMATION_FORMAT");
  for (const char* policy : {"0091", "0141"}) cache[fmt::format("CMAKE_POLICY_DEFAULT_CMP{}", policy)] = "NEW";
}

// CMake searches only below its root paths.
void add_search_paths(const PackageBuild& build, CacheVariables& cache) {
  Strings roots{toolchain_view(build), build.folder()};
  for (const PrebuiltPackage* dependency : build.dependencies) {
    if (dependency->is_linkable) roots.push_back(dependency->root);
  }
  Strings machine = listfile::list_items(build.toolchain.path_of("CMAKE_FIND_ROOT_PATH"));
  add_unique(machine, build.toolchain.sysroots());
  if (!build.toolchain.is_cross && build.toolchain.sysroots().empty()) machine.emplace_back("/");
  const Exposure& exposure = build.exposure;
  const bool has_no_root = searches_all_drives(build.toolchain);
  if (exposure.is_whole && !has_no_root) append(roots, machine);
  cache["CMAKE_FIND_ROOT_PATH"] = join(roots, ";");
  for (const char* kind : {"LIBRARY", "INCLUDE", "PACKAGE"})
    cache[fmt::format("CMAKE_FIND_ROOT_PATH_MODE_{}", kind)] = has_no_root ? "BOTH" : "ONLY";
  cache["CMAKE_FIND_ROOT_PATH_MODE_PROGRAM"] = "NEVER";
  // The trace tells which programs it finds, so it may have their own paths.
  cache["CMAKE_IGNORE_PATH"] = program_links(build);
  cache.insert(exposure.search_results.begin(), exposure.search_results.end());
  if (exposure.is_whole || !exposure.packages.empty())
    cache["CMAKE_PREFIX_PATH"] = join(build.toolchain.prefix_path, ";");
  if (exposure.is_whole || exposure.packages.empty()) return;
  cache["_stax_machine_roots"] = join(machine, ";");
  cache["_stax_shown_packages"] = join(Strings(exposure.packages.begin(), exposure.packages.end()), ";");
}

CacheVariables initial_cache(const PackageBuild& build, const CacheVariables& options) {
  CacheVariables cache = options;
  cache.insert({{"BUILD_SHARED_LIBS", "OFF"},
                {"BUILD_TESTING", "OFF"},
                {"CMAKE_POSITION_INDEPENDENT_CODE", "ON"},
                {"CMAKE_INSTALL_LIBDIR", "lib"},
                {"CMAKE_EXPORT_COMPILE_COMMANDS", "ON"},
                {"CMAKE_EXPORT_NO_PACKAGE_REGISTRY", "ON"},
                {"CMAKE_FIND_USE_PACKAGE_REGISTRY", "OFF"},
                {"CMAKE_POLICY_VERSION_MINIMUM", "3.5"},
                {"CMAKE_WARN_DEPRECATED", "OFF"}});
  for (const char* policy : {"0022", "0048", "0056", "0063", "0069", "0077", "0126"})
    cache[fmt::format("CMAKE_POLICY_DEFAULT_CMP{}", policy)] = "NEW";
  CacheVariables of_stax{{"CMAKE_INSTALL_PREFIX", std::string(kInstallPrefix)},
                         {"CMAKE_PROJECT_TOP_LEVEL_INCLUDES", build.folder() / "hooks.cmake"},
                         {"CMAKE_PROJECT_INCLUDE", build.folder() / "project.cmake"},
                         {"_stax_report_folder", report_folder(build)}};
  add_compilers(build, of_stax);
  add_windows_tools(build, of_stax);
  add_search_paths(build, of_stax);
  cache.erase("CMAKE_INSTALL_PREFIX");
  cache.merge(of_stax);
  return cache;
}

void warn_of_unread_options(PackageBuild& build) {
  const CMakeProject& project = build.contents.project;
  const Strings read = [&] {
    const std::string lines = read_text(report_folder(build) / "read");
    const auto names = split(lines, '\n');
    return Strings(names.begin(), names.end());
  }();
  Strings known;
  for (const CMakeOption& option : project.options) known.push_back(option.name);
  for (const std::string& name : project.unmentioned_options) {
    if (name.starts_with("CMAKE_") || name == "BUILD_SHARED_LIBS" || name == "BUILD_TESTING" ||
        std::ranges::count(read, name) > 0)
      continue;
    const auto guess = nearest(name, known);
    build.result.warnings.push_back(
        fmt::format("it never reads the option {}; {}", name,
                    guess ? fmt::format("did you mean {}?", *guess) : "remove it from cmake.options"));
  }
}

void run_configure(PackageBuild& build, Strings command) {
  const fs::path trace = build.folder() / "trace";
  append(command, trace_arguments(trace));
  const bool succeeds = build.succeeds_as_one_job(command);
  const std::optional<std::string> unfound = read_file(report_folder(build) / "unfound-packages");
  const bool has_failed_on_purpose = read_trace(
      trace, build.binary(), unfound ? std::optional(listfile::list_items(*unfound)) : std::nullopt, build.observer);
  if (!succeeds) throw build.failure("configure", has_failed_on_purpose);
}

}  // namespace

std::string cmake_program(const PackageBuild& build) {
  const std::string of_consumer = build.toolchain.path_of("CMAKE_COMMAND");
  return of_consumer.empty() ? build.require_tool("cmake", "cmake").string() : of_consumer;
}

void configure_with_cmake(PackageBuild& build, const fs::path& source, const CacheVariables& options,
                          const PrebuiltPackage* own) {
  const fs::path call = build.binary() / "_stax/call-1";
  std::vector<const PrebuiltPackage*> packages = build.dependencies;
  if (own != nullptr) packages.push_back(own);
  GeneratedFiles files = build.write_cmake(packages, build.needs, build.driver(), call);
  files[build.folder() / "hooks.cmake"] = kBuildHooks;

  // As ordinary variables too, which a forced cache entry does not replace.
  std::string project = "include_guard(GLOBAL)\n";
  for (const auto& [name, value] : options) {
    if (name != "CMAKE_INSTALL_PREFIX")
      project += fmt::format("string(CONCAT {} {})\n", listfile::in_quotes(name), listfile::in_quotes(value));
  }
  for (const std::string& name : build.contents.project.unmentioned_options)
    project += fmt::format("variable_watch({} _stax_report_read)\n", listfile::in_quotes(name));
  files[build.folder() / "project.cmake"] = fmt::format("{}include({})\n_stax_watch_project()\n", project,
                                                        listfile::in_quotes((call / "dependencies.cmake").string()));
  std::string cache;
  for (const auto& [name, value] : initial_cache(build, options)) {
    cache += fmt::format("set({0} \"\" CACHE STRING \"\")\nset_property(CACHE {0} PROPERTY VALUE {1})\n",
                         listfile::in_quotes(name), listfile::in_quotes(value));
  }
  files[build.folder() / "cache.cmake"] = cache;
  update_files(files);

  const fs::path ninja = build.ninja();
  Strings command{cmake_program(build),
                  "-S",
                  source,
                  "-B",
                  build.binary(),
                  "-C",
                  build.folder() / "cache.cmake",
                  "-Wno-dev",
                  "--compile-no-warning-as-error",
                  ninja.empty() ? "-GUnix Makefiles" : "-GNinja",
                  "-DCMAKE_MAKE_PROGRAM=" + (ninja.empty() ? build.require_tool("make", "make") : ninja).string()};
  run_configure(build, command);
  const Strings languages = list_folder(report_folder(build) / "wanted-languages");
  if (languages.empty()) return;
  remove_tree(report_folder(build));
  const fs::path start = build.folder() / "project.cmake";
  update_file(start, fmt::format("{}enable_language({})\n", files.at(start), join(languages, " ")));
  run_configure(build, command);
}

void configure_own_project(PackageBuild& build, const CacheVariables& settings) {
  const std::string& folder = build.contents.project.folder;
  CacheVariables options = options_of(build.plan, build.contents);
  options.insert(settings.begin(), settings.end());
  if (build.variant.linkage == Linkage::shared || options.contains("BUILD_SHARED_LIBS"))
    options["BUILD_SHARED_LIBS"] = build.variant.linkage == Linkage::shared ? "ON" : "OFF";
  request_codemodel(build.binary());
  configure_with_cmake(build, folder.empty() ? build.source() : build.source() / folder, options);
  warn_of_unread_options(build);
}

void compile_with_cmake(PackageBuild& build, const Strings& targets) {
  Strings command{cmake_program(build), "--build", build.binary(), "--parallel", std::to_string(build.jobs)};
  if (!targets.empty()) command.emplace_back("--target");
  append(command, targets);
  build.run("compile", command);
  note_commands_of_ninja(build, targets);
}

}  // namespace stax
