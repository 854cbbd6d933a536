#include "launcher/launcher.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/hand_over.h"
#include "base/os.h"
#include "base/text.h"
#include "launcher/compiler.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

constexpr int kLaunchFailed = 127;
constexpr const char* kLastLaunch = "STAX_LAST_LAUNCH";

// Nothing unless it is a launcher's.
std::optional<fs::path> link_behind(const std::string& name, const Environment& environment) {
  if (!contains(name, "/") && !contains(environment.get("PATH").value_or(""), kLaunchersFolder)) return std::nullopt;
  const std::optional<fs::path> program = contains(name, "/") ? name : find_program(name, environment);
  if (!program || program->parent_path().parent_path().filename() != kLaunchersFolder) return std::nullopt;
  return fs::absolute(*program);
}

Strings modules_in(const Strings& arguments) {
  Strings modules;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& argument = arguments[i];
    if (is_listed("--variable --define-variable --atleast-version --exact-version --max-version "
                  "--atleast-pkgconfig-version",
                  argument))
      ++i;
    if (argument.starts_with('-')) continue;
    for (const std::string& word : shell_words(replace_all(argument, ",", " "))) {
      const std::string name = word.substr(0, word.find_first_of("<>=!"));
      if (is_word(name, "_.+-") && name.find_first_not_of("0123456789.") != std::string::npos) modules.push_back(name);
    }
  }
  return modules;
}

Strings downloads_in(const std::string& program, const Strings& arguments, const fs::path& build_folder) {
  const auto fetches = std::ranges::find_if(
      arguments, [](const std::string& word) { return is_listed("clone fetch pull remote submodule", word); });
  if (program == "git" && fetches == arguments.end()) return {};
  Strings addresses;
  for (const std::string& word : arguments) {
    const bool is_repository =
        program == "git" &&
        (word.starts_with("git@") || (is_absolute_path(word) && fs::exists(word) && !lies_in(word, build_folder)));
    if (is_repository || (contains(word, "://") && !word.starts_with('-'))) addresses.push_back(word);
  }
  return addresses;
}

bool compiles_c(const std::string& program, const Strings& arguments) {
  if (!contains(program, "cc") && !contains(program, "++") && !contains(program, "clang")) return false;
  const CompilerCall call = driver_for({program}, Platform()).call_of(arguments, Language::c);
  return call.goal == CompilerCall::Goal::compile && !call.sources.empty();
}

int launch_program(const fs::path& link, const Strings& arguments, Environment environment) {
  const fs::path folder = link.parent_path().parent_path();
  const std::string name = program_name(link.native());
  const auto program = find_program(name, without_launchers(environment));
  if (!program) throw Error(ErrorKind::local_io, name + ": not found");
  // A wrapper that looks for the next program of its own name has found the launcher again. On Windows it is
  // another process by then.
  const std::string this_launch = fmt::format("{} {}", kOnWindows ? 0 : process_id(), name);
  if (environment.get(kLastLaunch) == this_launch) environment = without_launchers(std::move(environment));
  environment.set(kLastLaunch, this_launch);

  Command command{{*program}};
  append(command.arguments, arguments);
  Launch launch;
  if (link.parent_path().filename() == kProgramLinks) {
    launch.programs = {*program};
    if (compiles_c(name, arguments)) launch.foreign_compilers = {name};
  } else if (name.starts_with("pkg")) {
    launch.modules = modules_in(arguments);
    for (const char* variable : {"PKG_CONFIG_PATH", "PKG_CONFIG_LIBDIR"})
      append(launch.module_folders, split_path_list(environment.get(variable).value_or("")));
  } else {
    launch.downloads = downloads_in(name, arguments, folder.parent_path());
  }
  Journal(folder).add(launch);
  if (!launch.downloads.empty() && LauncherSettings::read(folder).refuses_downloads)
    throw Error(ErrorKind::unusable, "the policy denies the download of " + launch.downloads.front());
  // What a tool runs in turn is a part of it.
  become(command, link.parent_path().filename() == kToolLinks ? without_launchers(environment) : environment);
}

int launch(const fs::path& link, const Strings& arguments, const Environment& environment) {
  const std::string kind = link.parent_path().filename();
  const bool is_slot = program_name(link.native()) == kSlotLink;
  if (!is_slot && (kind == kToolLinks || kind == kProgramLinks)) return launch_program(link, arguments, environment);
  const fs::path folder = link.parent_path().parent_path();
  const LauncherSettings settings = LauncherSettings::read(folder);
  return launch_compiler(is_slot ? LaunchedCompiler{} : settings.compilers.at(kind), arguments, folder, settings,
                         environment);
}

}  // namespace

std::optional<int> run_as_launcher(const Strings& arguments) try {
  if (arguments.empty() || program_name(arguments.front()) == "stax") return std::nullopt;
  const Environment environment = Environment::of_this_process();
  const auto link = link_behind(fs::path(arguments.front()), environment);
  if (!link) return std::nullopt;
  return launch(*link, {arguments.begin() + 1, arguments.end()}, environment);
} catch (const std::exception& error) {
  fmt::print(stderr, "stax: error: {}\n", error.what());
  return kLaunchFailed;
}

}  // namespace stax
