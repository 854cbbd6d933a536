#include <fmt/core.h>

#include "base/text.h"
#include "compile/build_systems.h"
#include "compile/installed_tree.h"

namespace stax {
namespace {

std::string meson_list(const Strings& words) {
  Strings quoted;
  // Meson doubles each backslash itself.
  for (const std::string& word : words)
    quoted.push_back(word.find('\'') == word.npos ? fmt::format("'{}'", word) : fmt::format("'''{}'''", word));
  return fmt::format("[{}]", join(quoted, ", "));
}

std::string host_machine(const ProbedToolchain& toolchain, const PackageBuild& build) {
  const std::string processor(split_once(toolchain.triple(), '-').first);
  std::string family = processor;
  for (const auto& [start, name] : {std::pair("i686", "x86"),
                                    {"i386", "x86"},
                                    {"arm", "arm"},
                                    {"arm64", "aarch64"},
                                    {"powerpc", "ppc"},
                                    {"powerpc64", "ppc64"}}) {
    if (processor.starts_with(start)) family = name;
  }
  const bool is_big_endian = processor == "s390x" || processor == "powerpc" || processor == "powerpc64" ||
                             processor.ends_with("eb") || processor.ends_with("_be");
  return fmt::format("[host_machine]\nsystem = '{}'\ncpu_family = '{}'\ncpu = '{}'\nendian = '{}'\n",
                     build.plan.platform.os, family, processor, is_big_endian ? "big" : "little");
}

std::string machine_file(const PackageBuild& build) {
  const ProbedToolchain& toolchain = build.toolchain;
  std::string binaries = fmt::format("[binaries]\nar = {}\npkgconfig = 'pkg-config'\npkg-config = 'pkg-config'\n",
                                     meson_list({build.archiver()}));
  // Through CMake it would find what is hidden from pkg-config.
  if (build.exposure != Exposure::everything) binaries += "cmake = 'false'\n";
  std::string options = "[built-in options]\n";
  for (const auto& [name, language, compiler] :
       {std::tuple("c", Language::c, &toolchain.c), {"cpp", Language::cxx, &toolchain.cxx}}) {
    if (compiler->command.empty()) continue;
    Strings command = build.launcher(language);
    append(command, compiler->command);
    binaries += fmt::format("{} = {}\n", name, meson_list(command));
    Strings flags = build.compile_flags(language);
    Strings link_flags = flags;
    append(link_flags, build.link_flags(toolchain.program_link_flags));
    if (!compiler->standard.empty()) flags.insert(flags.begin(), compiler->standard);
    options += fmt::format("{0}_args = {1}\n{0}_link_args = {2}\n", name, meson_list(flags), meson_list(link_flags));
  }
  return binaries + options + (toolchain.is_cross ? host_machine(toolchain, build) : "");
}

}  // namespace

void build_with_meson(PackageBuild& build) {
  const std::string meson = build.require_tool("meson", "meson");
  const std::string ninja = build.ninja().empty() ? build.require_tool("ninja", "ninja-build") : build.ninja();
  build.environment.set("NINJA", ninja);
  const fs::path machine = build.folder() / "machine.ini";
  update_file(machine, machine_file(build));

  // The consumer's flags alone say how to optimise.
  std::map<std::string, std::string> options = options_of(build.plan, build.contents);
  options.insert({{"buildtype", "plain"},
                  {"default_library", "static"},
                  {"b_staticpic", "true"},
                  {"b_lundef", "false"},
                  {"werror", "false"},
                  {"wrap_mode", "nodownload"},
                  {"libdir", "lib"}});
  options["prefix"] = kInstallPrefix;
  Strings setup{meson,   "setup",        build.toolchain.is_cross ? "--cross-file" : "--native-file",
                machine, build.binary(), build.source()};
  for (const auto& [name, value] : options) setup.push_back(fmt::format("-D{}={}", name, value));
  build.run("configure", setup);
  build.run("compile", {ninja, fmt::format("-j{}", build.slots.count())});
  build.run("install", {meson, "install", "--no-rebuild", "--destdir", build.destdir()});
  describe_installed_tree(build);
}

}  // namespace stax
