#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/text.h"
#include "buildfiles/make_projects.h"
#include "compile/build_systems.h"
#include "compile/configure_logs.h"
#include "compile/installed_tree.h"
#include "compile/make_variables.h"

namespace stax {
namespace {

// A Makefile often sets these itself, and only the command line wins over that. It may keep its own flags and archiver.
Strings make_command(PackageBuild& build, const MakeSettings& settings) {
  Strings command{build.require_tool("make", "make")};
  for (const char* name : {"CC", "CXX"}) {
    if (const auto compiler = build.environment.get(name)) command.push_back(fmt::format("{}={}", name, *compiler));
  }
  append(command, settings.options);
  return command;
}

Strings with(Strings command, const Strings& more) {
  append(command, more);
  return command;
}

// Programs and devices are no places to install into, and a word below a folder that does not exist is no path.
bool names_a_place_outside(const PackageBuild& build, const std::string& commands) {
  return std::ranges::any_of(shell_words(replace_all(commands, ";", " ")), [&](const fs::path& word) {
    if (!word.is_absolute() || word == "/" || lies_in(word, build.folder()) || word == "/dev/null") return false;
    if (lies_in(word, kInstallPrefix)) return true;
    return fs::is_directory("/" / *std::next(word.begin())) && !find_program(word.native(), build.environment);
  });
}

// A rule that knows neither way would write to this machine's own folders, so a dry run has to show where it writes.
void install_with_make(PackageBuild& build, const Strings& make, const std::string& named) {
  const std::string target = named.empty() ? "install" : named;
  const auto prefixes = [](const std::string& folder) { return Strings{"PREFIX=" + folder, "prefix=" + folder}; };
  const Strings staged = with(prefixes(std::string(kInstallPrefix)), {"DESTDIR=" + build.destdir().string()});
  for (const Strings& places : {staged, prefixes(build.prefix())}) {
    const Strings install = with(with(make, places), {target});
    if (build.succeeds(with(install, {"--dry-run"}), build.source()) &&
        contains(build.last_output(), build.prefix().native()) && !names_a_place_outside(build, build.last_output()))
      return build.run("install", install, build.source());
  }
  if (named.empty()) return;
  throw Error(ErrorKind::unusable,
              fmt::format("`make {}` of {} does not install below DESTDIR or PREFIX\n  declared at {}", named,
                          build.plan.name, build.plan.declared_at),
              "correct `make: {install: TARGET}` in its entry, or leave it out to have its files collected");
}

}  // namespace

void build_with_make(PackageBuild& build) {
  const MakeSettings settings = build.plan.description().make.value_or(MakeSettings{});
  set_toolchain_variables(build);
  read_program_tests(build.source() / top_makefile({build.source(), {}}), build.observer);
  const Strings make = make_command(build, settings);
  const Strings compile = with(make, settings.targets);
  // A Makefile that was written by hand may not state all that a rule depends on.
  if (!build.succeeds(with(compile, {fmt::format("-j{}", build.jobs)}), build.source()))
    build.run("compile", compile, build.source());
  install_with_make(build, make, settings.install);
  describe_installed_tree(build);
}

}  // namespace stax
