#include "base/os.h"
#include "base/temporary.h"
#include "base/text.h"
#include "cmake/check_link.h"
#include "cmake/generate.h"
#include "cmake/install.h"
#include "cmake/own_targets.h"
#include "commands.h"
#include "lock_flags.h"

namespace stax::tool {
namespace {

struct CmakeArguments {
  LockFlags lock;
  CMakeRequest request;
  Strings packages;
  Strings roots;
};

int run_cmake(CmakeArguments& arguments, Invocation& invocation) {
  CMakeRequest& request = arguments.request;
  request.build.lock = arguments.lock.options();
  if (!arguments.packages.empty() || request.is_on_demand) request.build.only = arguments.packages;
  if (!arguments.roots.empty()) request.root = arguments.roots.front();
  end_with_parent();  // and so do the compilers
  try {
    generate_for_cmake(invocation.context, request);
    return 0;
  } catch (const Error& error) {
    // CMake prints it as its own error, and leaves lines alone that start with a space.
    replace_file(request.out / "error.txt", ' ' + replace_all(printable(error.what()), "\n", "\n "));
    return error.exit_code();
  }
}

}  // namespace

void declare_cmake(CommandSpec& stax) {
  const auto arguments = std::make_shared<CmakeArguments>();
  CMakeRequest& request = arguments->request;
  CommandSpec command = stax.hidden_command("cmake", "Write the code for one call of stax_add_packages()");
  arguments->lock.declare(command);
  command.option(
             "--manifest", "FILE", [&](const std::string& file) { request.manifest = file; }, "The call's manifest")
      .option(
          "--top", "DIR", [&](const std::string& folder) { request.top = folder; }, "The top source folder")
      .option(
          "--out", "DIR", [&](const std::string& folder) { request.out = folder; }, "Where to write")
      .required("--out")
      .option(
          "--platform", "OS/ARCH",
          [&](const std::string& text) { request.build.platforms.target = Platform::parse(text); },
          "What the toolchain builds for")
      .option("--build", "MODE", request.compile.build, "STAX_BUILD")
      .option("--build-cache", "REPOSITORY", request.build_cache, "STAX_BUILD_CACHE")
      .option("--build-cache-push", "BOOL", request.build_cache_push, "STAX_BUILD_CACHE_PUSH")
      .option("--linkage", "LINKAGE", request.compile.linkage, "STAX_LINKAGE")
      .option("--configuration", "NAME", request.compile.configuration, "STAX_CONFIGURATION")
      .list("--package", "NAME", arguments->packages, "Only this package and what it needs")
      .list("--group", "NAME", request.build.groups.names, "Also the packages of this group")
      .list("--keyword", "WORD", request.call_keywords, "A keyword of the call, for those that it leads to")
      .list("--prefix", "DIR", request.prefixes, "An item of CMAKE_PREFIX_PATH")
      .option("--provided", "NAMES", request.provided, "STAX_PROVIDED")
      .flag("--on-demand", request.is_on_demand, "Add each package only when the project asks for it")
      .list("--root", "FILE", arguments->roots, "The root manifest of an earlier call")
      .list("--added", "NAME", request.added, "A package that an earlier call has added")
      .uses_registry()
      .runs([arguments](Invocation& invocation) { return run_cmake(*arguments, invocation); });
}

void declare_cmake_steps(CommandSpec& stax) {
  const auto paths = std::make_shared<std::pair<std::string, std::string>>();
  const auto takes_two_paths = [&](CommandSpec command,
                                   void (*step)(const fs::path&, const fs::path&, const Environment&)) {
    command.option("--from", "PATH", paths->first, "What to read")
        .required("--from")
        .option("--to", "PATH", paths->second, "Where to write")
        .required("--to")
        .runs([paths, step](Invocation& invocation) {
          step(paths->first, paths->second, invocation.context.environment);
          return 0;
        });
  };
  takes_two_paths(stax.hidden_command("cmake-targets", "Offer the targets that a package has defined"),
                  offer_own_targets);
  takes_two_paths(
      stax.hidden_command("cmake-lock", "Save a pending lock"),
      [](const fs::path& pending, const fs::path& lock, const Environment&) { save_pending_lock(pending, lock); });
  takes_two_paths(stax.hidden_command("cmake-copy-runtime", "Copy the DLLs that a target loads"),
                  [](const fs::path& report, const fs::path& folder, const Environment&) {
                    copy_runtime(shipment_for(report), folder);
                  });

  stax.hidden_command("cmake-install", "Print the code that installs what some targets need of the packages")
      .option("--from", "PATH", paths->first, "What to read")
      .required("--from")
      .runs([paths](Invocation& invocation) {
        invocation.terminal.print_verbatim(install_script(shipment_for(paths->first), invocation.terminal));
        return 0;
      });

  const auto link = std::make_shared<CheckLink>();
  stax.hidden_command("cmake-check-link", "Link a configure check that uses packages which are not built yet")
      .option(
          "--log", "FILE", [link](const std::string& file) { link->log = file; }, "For answers that are in doubt")
      .required("--log")
      .list("--package", "NAME=ROOT", link->packages, "One of those packages")
      .list("--headers", "DIR", link->header_folders, "A folder of their headers")
      .list("command", "WORD", link->command, "The linker and its arguments, after --")
      .required("command")
      .runs([link](Invocation& invocation) {
        const CommandResult result = run_check_link(*link, invocation.context.environment);
        invocation.terminal.print_verbatim(result.output + result.errors);
        return result.status;
      });
}

}  // namespace stax::tool
