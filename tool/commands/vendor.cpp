#include "project/vendor.h"

#include <fmt/core.h>

#include "base/text.h"
#include "commands.h"
#include "lock_flags.h"
#include "project/recovery.h"

namespace stax::tool {
namespace {

struct VendorArguments {
  LockFlags lock;
  std::string folder;
};

int run_vendor(const VendorArguments& arguments, Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const FileLock one_at_a_time = lock_project(project.root().folder);
  LockOptions options = arguments.lock.options();
  options.local_overrides = LocalOverrides::ignored;
  const Resolution resolution = resolve_workspace(project, options);
  const std::size_t count = vendor(project, resolution.graph, arguments.folder);
  resolution.save_lock();
  invocation.terminal.status(fmt::format("vendored {} into {}; build with --layout {}", counted(count, "package"),
                                         arguments.folder, shell_quoted(arguments.folder)));
  return 0;
}

}  // namespace

void declare_vendor(CommandSpec& stax) {
  const auto arguments = std::make_shared<VendorArguments>();
  CommandSpec command = stax.command("vendor", "Copy the locked packages, for all platforms, into an OCI layout",
                                     "stax vendor third_party/layout");
  arguments->lock.declare(command);
  command.option("DIR", "", arguments->folder, "The layout's folder")
      .required("DIR")
      .uses_registry()
      .runs([arguments](Invocation& invocation) { return run_vendor(*arguments, invocation); });
}

}  // namespace stax::tool
