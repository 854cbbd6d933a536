#include "compile/toolchain.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/process.h"
#include "base/text.h"
#include "compile/flags.h"
#include "listfile/variables.h"

namespace stax {
namespace {

Strings words_of_variable(const Environment& environment, const std::string& variable) {
  return command_words(environment.get(variable).value_or(""));
}

Inputs files_of_project(const Environment& environment) { return environment.inputs().of(Input::Scope::project); }

// "clang++-19" for "clang-19", and the other way round.
Strings sibling_of(const Strings& command, const LanguageNames& wanted, const Environment& environment) {
  if (command.empty()) return {};
  if (driver_for(command, Platform()).is_msvc()) return command;
  const std::string name = fs::path(command.front()).filename();
  for (auto [from, to] : {std::pair<std::string, std::string>("clang++", "clang"), {"g++", "gcc"}, {"c++", "cc"}}) {
    if (&wanted == &kCxx) std::swap(from, to);
    const std::size_t at = name.rfind(from);
    if (at == std::string::npos) continue;
    const fs::path sibling = fs::path(command.front()).replace_filename(std::string(name).replace(at, from.size(), to));
    if (find_program(sibling.string(), environment)) return {sibling};
  }
  return {};
}

// Finds the program, and takes a launcher and flags out of the command.
void settle(const Driver& driver, Compiler& compiler, const Environment& environment) {
  Strings& command = compiler.command;
  constexpr std::array kLaunchers{"ccache", "sccache", "distcc", "icecc", "buildcache"};
  if (command.size() > 1 && std::ranges::count(kLaunchers, program_name(command.front())) > 0) {
    compiler.launcher = {command.front()};
    command.erase(command.begin());
  }
  if (command.empty()) return;
  const auto program = find_program(command.front(), environment);
  if (!program) {
    throw Error(ErrorKind::local_io, fmt::format("the compiler '{}' was not found", command.front()),
                "install it, or correct CC and CXX");
  }
  command.front() = *program;
  const auto first_flag = std::ranges::find_if(command, [](const std::string& word) { return word.starts_with('-'); });
  compiler.flags.insert(compiler.flags.begin(), first_flag, command.end());
  command.erase(first_flag, command.end());
  compiler.flags = flags_for_packages(driver, compiler.flags, files_of_project(environment));
}

// Builds run these themselves where the compiler has MSVC's command line. They come with the compiler.
void find_linker_and_archiver(Toolchain& toolchain, const Environment& environment) {
  const Strings& compiler = toolchain.compiler_of(toolchain.first_language()).command;
  for (const auto& [variable, name] : {std::pair("CMAKE_LINKER", toolchain.driver->usual_linker()),
                                       {"CMAKE_AR", toolchain.driver->usual_archiver()}}) {
    const std::string named = toolchain.path_of(variable);
    auto program = find_program(
        named.empty() ? fs::weakly_canonical(compiler.back()).replace_filename(name).string() : named, environment);
    if (!program && named.empty()) program = find_program(name, environment);
    if (!program) {
      throw Error(ErrorKind::local_io,
                  fmt::format("{} needs {}, which was not found", compiler.back(), named.empty() ? name : named),
                  fmt::format("put it on PATH, or set {}", variable));
    }
    toolchain.cmake_paths[variable] = *program;
  }
}

// Without those that stax has put there.
Strings users_folders(std::string_view search_path) {
  Strings folders;
  for (const std::string& folder : split_path_list(search_path)) {
    const auto has = [&](const char* part) { return folder.find(part) != folder.npos; };
    if (!folder.empty() && !has("/_stax/") && !has("/.stax/") && !has("/v1/packages/")) folders.emplace_back(folder);
  }
  return folders;
}

Toolchain read_environment(const Environment& environment, const std::string& suffix, const Platform& platform) {
  const Driver& driver = driver_from_environment(environment, platform, suffix);
  const auto compiler_for = [&](const LanguageNames& names) {
    Compiler compiler{.command = words_of_variable(environment, names.compiler + suffix),
                      .flags = words_of_variable(environment, "CPPFLAGS" + suffix),
                      .launcher = listfile::list_items(
                          environment.get(fmt::format("CMAKE_{}_COMPILER_LAUNCHER", names.cmake)).value_or(""))};
    append(compiler.flags, driver.language_flags(&names == &kCxx ? Language::cxx : Language::c));
    append(compiler.flags, words_of_variable(environment, names.flags + suffix));
    return compiler;
  };
  const Strings link_flags = words_of_variable(environment, "LDFLAGS" + suffix);
  std::map<std::string, Compiler> others;
  for (const LanguageNames& names : kOtherLanguages) {
    others[names.cmake] = {.command = words_of_variable(environment, names.compiler + suffix),
                           .flags = words_of_variable(environment, names.flags + suffix)};
  }
  // Autoconf has this name for them.
  append(others.at("Fortran").flags, words_of_variable(environment, "FCFLAGS" + suffix));
  return {.driver = &driver,
          .platform = platform,
          .is_cross = platform != Platform::host(),
          .c = compiler_for(kC),
          .cxx = compiler_for(kCxx),
          .others = std::move(others),
          .assembler_flags = words_of_variable(environment, "ASMFLAGS" + suffix),
          .resource_flags = words_of_variable(environment, "RCFLAGS" + suffix),
          .program_link_flags = link_flags,
          .library_link_flags = link_flags};
}

}  // namespace

const Driver& driver_from_environment(const Environment& environment, const Platform& platform,
                                      const std::string& suffix) {
  Strings compilers = words_of_variable(environment, kC.compiler + suffix);
  append(compilers, words_of_variable(environment, kCxx.compiler + suffix));
  return driver_for(compilers, platform);
}

Toolchain completed(Toolchain toolchain, const Environment& environment) {
  const Driver& driver = *toolchain.driver;
  settle(driver, toolchain.c, environment);
  settle(driver, toolchain.cxx, environment);
  const auto complete = [&](Compiler& compiler, const Strings& other, const LanguageNames& names) {
    if (!compiler.command.empty()) return;
    compiler.command = sibling_of(other, names, environment);
    if (compiler.command.empty() && !toolchain.is_cross && find_program(names.usual_program, environment))
      compiler.command = {names.usual_program};
    settle(driver, compiler, environment);
  };
  const Strings named_c = toolchain.c.command;
  complete(toolchain.c, toolchain.cxx.command, kC);
  complete(toolchain.cxx, named_c, kCxx);
  if (driver.is_msvc()) find_linker_and_archiver(toolchain, environment);
  for (const LanguageNames& names : kOtherLanguages) {
    Compiler& other = toolchain.others[names.cmake];
    other.flags = flags_for_packages(driver, other.flags, files_of_project(environment));
  }
  toolchain.assembler_flags = flags_for_packages(driver, toolchain.assembler_flags, files_of_project(environment));
  toolchain.prefix_path =
      users_folders(replace_all(toolchain.path_of("CMAKE_PREFIX_PATH"), ";", kPathListSeparator) +
                    std::string(kPathListSeparator) + environment.get("CMAKE_PREFIX_PATH").value_or(""));
  toolchain.pkg_config_path = users_folders(environment.get("PKG_CONFIG_PATH").value_or(""));
  toolchain.program_link_flags =
      flags_for_packages(driver, toolchain.program_link_flags, files_of_project(environment));
  toolchain.library_link_flags =
      flags_for_packages(driver, toolchain.library_link_flags, files_of_project(environment));
  return toolchain;
}

std::string Toolchain::path_of(const std::string& variable) const {
  const auto found = cmake_paths.find(variable);
  return found == cmake_paths.end() ? "" : found->second;
}

Strings Toolchain::sysroots() const {
  Strings folders;
  for (const Strings& flags : {c.flags, cxx.flags, program_link_flags}) {
    for (const std::string& flag : flags) {
      if (const std::string folder = driver->sysroot_in(flag); !folder.empty()) add_unique(folders, {folder});
    }
  }
  return folders;
}

Strings usual_flags_of(const Driver& driver, const std::string& configuration) {
  Strings flags = driver.configuration_flags(configuration);
  if (flags.empty() && !configuration.empty()) {
    throw Error(ErrorKind::invalid_input, fmt::format("there is no configuration named {}", configuration),
                "write Debug, Release, RelWithDebInfo or MinSizeRel as the `configuration`, or in STAX_CONFIGURATION");
  }
  return flags;
}

Toolchain toolchain_from_environment(const Environment& environment, const Platform& platform,
                                     const std::string& configuration, const fs::path& project_folder) {
  Toolchain toolchain = read_environment(environment, "", platform);
  toolchain.project_folder = project_folder;
  toolchain.configuration = configuration;
  for (Compiler* compiler : {&toolchain.c, &toolchain.cxx})
    append(compiler->flags, usual_flags_of(*toolchain.driver, configuration));
  for (const auto& [name, variable] : {std::pair("AR", "CMAKE_AR"), {"RC", "CMAKE_RC_COMPILER"}}) {
    if (const auto program = environment.get(name))
      toolchain.cmake_paths[variable] = find_program(*program, environment).value_or(*program);
  }
  return completed(std::move(toolchain), environment);
}

Toolchain host_toolchain(const Environment& environment, const Toolchain& target) {
  Toolchain toolchain = read_environment(environment, "_FOR_BUILD", Platform::host());
  toolchain.project_folder = target.project_folder;
  toolchain.build_folder = target.build_folder;
  toolchain.configuration = "Release";
  for (Compiler* compiler : {&toolchain.c, &toolchain.cxx}) {
    compiler->launcher = target.c.launcher;
    if (compiler->flags.empty()) compiler->flags = usual_flags_of(*toolchain.driver, toolchain.configuration);
  }
  for (const char* tool : {"CMAKE_COMMAND", "CMAKE_MAKE_PROGRAM"}) toolchain.cmake_paths[tool] = target.path_of(tool);
  return completed(std::move(toolchain), environment);
}

}  // namespace stax
