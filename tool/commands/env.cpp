#include <nlohmann/json.hpp>

#include "base/console.h"
#include "base/json.h"
#include "base/text.h"
#include "cmake/prebuilt_call.h"
#include "commands.h"
#include "group_flags.h"
#include "lock_flags.h"
#include "project/run_environment.h"
#include "run/launcher.h"

namespace stax::tool {
namespace {

struct EnvArguments {
  LockFlags lock;
  EnvironmentRequest request;
  std::string shell = kOnWindows ? "powershell" : "sh";
};

Json to_json(std::span<const Assignment> assignments, const Environment& before) {
  const Environment after = changed(before, assignments);
  Json variables = Json::object();
  for (const Assignment& assignment : assignments) variables[assignment.name] = after.get(assignment.name).value_or("");
  return {{"env", variables}};
}

auto exports_for(const std::string& shell) {
  if (shell == "sh") return sh_exports;
  if (shell == "fish") return fish_exports;
  if (shell == "powershell") return powershell_exports;
  if (shell == "cmd") return cmd_exports;
  throw unknown_name("shell", shell, Strings{"sh", "fish", "powershell", "cmd"});
}

int run_env(EnvArguments& arguments, Invocation& invocation) {
  const auto exports = exports_for(arguments.shell);
  arguments.request.lock = arguments.lock.options();
  const auto assignments = environment_for(invocation.context, nearest_manifest("."), arguments.request);
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json(to_json(assignments, invocation.context.environment)));
    return 0;
  }
  const std::string code = exports(assignments);
  // A shell must get a value's control characters, and a terminal must not.
  invocation.terminal.print_verbatim(is_terminal(StandardStream::output) ? printable(code) : code);
  return 0;
}

}  // namespace

void declare_env(CommandSpec& stax) {
  const auto arguments = std::make_shared<EnvArguments>();
  CommandSpec command = stax.command("env", "Print the packages' environment as shell code", "eval \"$(stax env)\"");
  arguments->lock.declare(command);
  declare_groups(command, arguments->request.groups);
  command.option("--shell", "SHELL", arguments->shell, "sh, fish, powershell or cmd (default " + arguments->shell + ")")
      .option("-p,--package", "NAME|REF", arguments->request.package, "Show what this package gives its consumers")
      .flag("--self", arguments->request.self, "Show the package's own side, with its privateEnv")
      .flag(
          "--compile", [arguments] { arguments->request.compile = cmake_support(); }, kCompileHelp)
      .option(
          "--platform", "OS/ARCH",
          [arguments](const std::string& text) { arguments->request.platforms.target = parse_whole_platform(text); },
          "Take and compile the packages for this platform")
      .uses_registry()
      .reports()
      .excludes("--shell", "--json")
      .runs([arguments](Invocation& invocation) { return run_env(*arguments, invocation); });
}

}  // namespace stax::tool
