#include <unistd.h>

#include <nlohmann/json.hpp>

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
  std::string shell = "sh";
};

Json to_json(std::span<const Assignment> assignments, const Environment& before) {
  const Environment after = changed(before, assignments);
  Json variables = Json::object();
  for (const Assignment& assignment : assignments) variables[assignment.name] = after.get(assignment.name).value_or("");
  return {{"env", variables}};
}

int run_env(EnvArguments& arguments, Invocation& invocation) {
  const Strings shells{"sh", "fish"};
  if (arguments.shell != "sh" && arguments.shell != "fish") throw unknown_name("shell", arguments.shell, shells);
  arguments.request.lock = arguments.lock.options();
  const auto assignments = environment_for(invocation.context, nearest_manifest("."), arguments.request);
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json(to_json(assignments, invocation.context.environment)));
    return 0;
  }
  const std::string code = arguments.shell == "fish" ? fish_exports(assignments) : sh_exports(assignments);
  // A shell must get a value's control characters, and a terminal must not.
  invocation.terminal.print_verbatim(::isatty(STDOUT_FILENO) != 0 ? printable(code) : code);
  return 0;
}

}  // namespace

void declare_env(CommandSpec& stax) {
  const auto arguments = std::make_shared<EnvArguments>();
  CommandSpec command = stax.command("env", "Print the packages' environment as shell code", "eval \"$(stax env)\"");
  arguments->lock.declare(command);
  declare_groups(command, arguments->request.groups);
  command.option("--shell", "sh|fish", arguments->shell, "The shell to write for (default sh)")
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
