#include "project/bazel.h"

#include "commands.h"

namespace stax::tool {
namespace {

void require_path(CommandSpec& command, const std::string& name, fs::path& path, const std::string& help) {
  command.option(name, "PATH", [&path](const std::string& text) { path = text; }, help).required(name);
}

void declare_hub(CommandSpec& stax) {
  const auto request = std::make_shared<HubRequest>();
  CommandSpec command = stax.hidden_command("bazel-hub", "Write the hub repository, and print the files to watch");
  command.option("--name", "NAME", request->name, "The hub's name").required("--name");
  require_path(command, "--manifest", request->manifest, "The project's stax.yaml");
  require_path(command, "--lock", request->lock, "Its stax.lock");
  require_path(command, "--out", request->out, "The repository's folder");
  command.uses_registry().runs([request](Invocation& invocation) {
    for (const fs::path& file : write_bazel_hub(invocation.context, *request)) invocation.terminal.print(file.string());
    return 0;
  });
}

void declare_package(CommandSpec& stax) {
  const auto request = std::make_shared<PackageRequest>();
  CommandSpec command = stax.hidden_command("bazel-package", "Write the repository of one package");
  require_path(command, "--hub", request->hub, "The hub's folder");
  require_path(command, "--blueprint", request->blueprint, "A file with what the hub says about the package");
  require_path(command, "--out", request->out, "The repository's folder");
  command.uses_registry().runs([request](Invocation& invocation) {
    write_bazel_package(invocation.context, *request);
    return 0;
  });
}

}  // namespace

void declare_bazel(CommandSpec& stax) {
  declare_hub(stax);
  declare_package(stax);
}

}  // namespace stax::tool
