#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "compile/build_systems.h"
#include "compile/configure_logs.h"
#include "compile/installed_tree.h"
#include "compile/interface.h"
#include "compile/launchers.h"

namespace stax {
namespace {

std::string meson_list(const Strings& words) {
  Strings quoted;
  // Meson doubles each backslash itself.
  for (const std::string& word : words)
    quoted.push_back(word.find('\'') == word.npos ? fmt::format("'{}'", word) : fmt::format("'''{}'''", word));
  return fmt::format("[{}]", join(quoted, ", "));
}

bool is_older_standard(const std::string& one, const std::string& other) {
  const Strings oldest_first{"98", "03", "0x", "11", "1y", "14", "1z", "17", "2a", "20", "2b", "23", "2c", "26"};
  return std::ranges::find(oldest_first, one) < std::ranges::find(oldest_first, other);
}

std::string host_machine(const ProbedToolchain& toolchain, const PackageBuild& build) {
  const std::string processor(split_once(toolchain.triple(), '-').first);
  std::string family = processor;
  for (const auto& [start, name] : {std::pair("i686", "x86"),
                                    {"i386", "x86"},
                                    {"arm", "arm"},
                                    {"arm64", "aarch64"},
                                    {"mips", "mips"},
                                    {"mips64", "mips64"},
                                    {"powerpc", "ppc"},
                                    {"powerpc64", "ppc64"}}) {
    if (processor.starts_with(start)) family = name;
  }
  const bool is_big_endian = toolchain.c_identity.is_big_endian || toolchain.cxx_identity.is_big_endian;
  return fmt::format("[host_machine]\nsystem = '{}'\ncpu_family = '{}'\ncpu = '{}'\nendian = '{}'\n",
                     build.plan.platform.os, family, processor, is_big_endian ? "big" : "little");
}

std::string machine_file(const PackageBuild& build) {
  const ProbedToolchain& toolchain = build.toolchain;
  std::string binaries = fmt::format("[binaries]\nar = {}\npkgconfig = 'pkg-config'\npkg-config = 'pkg-config'\n",
                                     meson_list({build.archiver()}));
  if (const std::string windres = build.resource_compiler(); !windres.empty()) {
    Strings command{windres};
    append(command, toolchain.resource_flags);
    binaries += fmt::format("windres = {}\n", meson_list(command));
  }
  // Through CMake it would find what is hidden from pkg-config.
  if (!build.exposure.is_whole && build.exposure.packages.empty()) binaries += "cmake = 'false'\n";
  std::string options = "[built-in options]\n";
  for (const auto& [name, language, compiler] :
       {std::tuple("c", Language::c, &toolchain.c), {"cpp", Language::cxx, &toolchain.cxx}}) {
    if (compiler->command.empty()) continue;
    Strings command{compiler_link(build, language)};
    // Here it comes before the package's own standard, which so has the last word.
    if (!compiler->standard.empty()) command.push_back(compiler->standard);
    binaries += fmt::format("{} = {}\n", name, meson_list(command));
    Strings flags = build.compile_flags(language);
    Strings link_flags = flags;
    append(link_flags, build.link_flags(toolchain.program_link_flags));
    if (build.driver().is_msvc()) link_flags.clear();
    options += fmt::format("{0}_args = {1}\n{0}_link_args = {2}\n", name, meson_list(flags), meson_list(link_flags));
  }
  return binaries + options + (toolchain.is_cross ? host_machine(toolchain, build) : "");
}

// The headers of its dependencies were configured for the consumer's standard, so the package may not take an older
// one.
void raise_cxx_standard(PackageBuild& build, const std::string& meson) {
  const auto wanted = build.driver().standard_in(build.toolchain.cxx.standard);
  if (!wanted) return;
  const fs::path file = build.binary() / "meson-info/intro-buildoptions.json";
  for (const Json& option : parse_json(read_file(file).value_or("[]"), file.string())) {
    if (option.at("name") != "cpp_std" || option.at("machine") == "build") continue;
    const std::string own = option.at("value");
    const std::size_t year = own.find_first_of("0123456789");
    if (year != std::string::npos && is_older_standard(own.substr(year), wanted->year))
      build.run("configure", {meson, "configure", "-Dcpp_std=none", build.binary()});
  }
}

}  // namespace

void build_with_meson(PackageBuild& build) {
  const std::string meson = build.require_tool("meson", "meson");
  const std::string ninja = build.ninja().empty() ? build.require_tool("ninja", "ninja-build") : build.ninja();
  build.environment.set("NINJA", ninja);
  // Meson would give the flags of MSVC's linker to the compiler, too. That linker also reads them here.
  if (build.driver().is_msvc()) {
    build.environment.set("LINK", fmt::format("{} {}", build.environment.get("LINK").value_or(""),
                                              join(build.link_flags(build.toolchain.program_link_flags), " ")));
  }
  const fs::path machine = build.folder() / "machine.ini";
  update_file(machine, machine_file(build));

  // The consumer's flags alone say how to optimise, and whether to assert.
  std::map<std::string, std::string> options = options_of(build.plan, build.contents);
  options.insert({{"buildtype", "plain"},
                  {"b_ndebug", "false"},
                  {"b_staticpic", "true"},
                  {"b_lundef", "false"},
                  {"werror", "false"},
                  {"wrap_mode", "nodownload"},
                  {"libdir", "lib"}});
  if (build.variant.linkage == Linkage::archive || !options.contains("default_library"))
    options["default_library"] = build.variant.linkage == Linkage::shared ? "shared" : "static";
  options["prefix"] = kInstallPrefix;
  Strings setup{meson,   "setup",        build.toolchain.is_cross ? "--cross-file" : "--native-file",
                machine, build.binary(), build.source()};
  for (const auto& [name, value] : options) setup.push_back(fmt::format("-D{}={}", name, value));
  const bool is_set_up = build.succeeds_as_one_job(setup);
  read_meson_log(build.binary(), build.observer);
  if (!is_set_up) {
    const std::string output = build.last_output();
    throw build.failure("configure", contains(output, "Problem encountered") || contains(output, "Assert failed"));
  }
  if (!options.contains("cpp_std")) raise_cxx_standard(build, meson);
  replace_links_in(build.binary(), build, false);
  build.run("compile", {ninja, fmt::format("-j{}", build.jobs)});
  note_commands_of_ninja(build, {});
  build.run("install", {meson, "install", "--no-rebuild", "--destdir", build.destdir()});
  describe_installed_tree(build);
}

}  // namespace stax
