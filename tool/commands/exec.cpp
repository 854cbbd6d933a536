#include <fmt/core.h>

#include "base/hand_over.h"
#include "cmake/prebuilt_call.h"
#include "commands.h"
#include "group_flags.h"
#include "lock_flags.h"
#include "project/run_environment.h"

namespace stax::tool {
namespace {

struct ExecArguments {
  LockFlags lock;
  EnvironmentRequest request{.over_global = true};
  bool in_each_member = false;
  Strings words;
};

int run_in_each_member(const ExecArguments& arguments, Invocation& invocation) {
  const Context& context = invocation.context;
  // All are built first, so that one that cannot be does not end the round halfway.
  for (const MemberEnvironment& member : environments_of_members(context, require_manifest("."), arguments.request)) {
    invocation.terminal.status("Running in " + member.name);
    const int status = run_attached({.arguments = arguments.words, .folder = member.folder},
                                    changed(context.environment, member.assignments));
    if (status == 0) continue;
    invocation.terminal.notice(fmt::format("stopped at {}, where the command ended with {}", member.name, status));
    return status;
  }
  return 0;
}

int run_exec(ExecArguments& arguments, Invocation& invocation) {
  arguments.request.lock = arguments.lock.options();
  if (arguments.in_each_member) return run_in_each_member(arguments, invocation);
  const Context& context = invocation.context;
  become({.arguments = arguments.words},
         changed(context.environment, environment_for(context, nearest_manifest("."), arguments.request)));
}

}  // namespace

void declare_exec(CommandSpec& stax) {
  const auto arguments = std::make_shared<ExecArguments>();
  CommandSpec command =
      stax.command("exec", "Run a command with the packages' environment and tools", "stax exec -- protoc --version");
  arguments->lock.declare(command);
  declare_groups(command, arguments->request.groups);
  command.list("command", "WORD", arguments->words, "The program and its arguments, after --")
      .required("command")
      .option("-p,--package", "NAME|REF", arguments->request.package, "Use what this package gives its consumers")
      .flag("--self", arguments->request.self, "Use the package's own side, with its privateEnv")
      .flag("--workspace", arguments->in_each_member, "Run in each member of the workspace, in dependency order")
      .excludes("--workspace", "--package")
      .flag(
          "--compile", [arguments] { arguments->request.compile = cmake_support(); }, kCompileHelp)
      .option(
          "--platform", "OS/ARCH",
          [arguments](const std::string& text) { arguments->request.platforms.target = parse_whole_platform(text); },
          "Take and compile the packages for this platform")
      .uses_registry()
      .runs([arguments](Invocation& invocation) { return run_exec(*arguments, invocation); });
}

}  // namespace stax::tool
