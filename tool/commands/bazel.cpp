#include "bazel/generate.h"

#include <charconv>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "bazel/named_repositories.h"
#include "bazel/package_repository.h"
#include "commands.h"
#include "lock_flags.h"
#include "project/recovery.h"

namespace stax::tool {
namespace {

void path_option(CommandSpec& command, const std::string& name, fs::path& path, const std::string& help) {
  command.option(name, "PATH", [&path](const std::string& text) { path = text; }, help);
}

void require_path(CommandSpec& command, const std::string& name, fs::path& path, const std::string& help) {
  path_option(command, name, path, help);
  command.required(name);
}

int print_paths(const std::set<std::string>& paths, Invocation& invocation) {
  for (const std::string& path : paths) invocation.terminal.print(path);
  return 0;
}

void declare_hub(CommandSpec& stax) {
  const auto place = std::make_shared<HubWriter::Place>();
  const auto modules = std::make_shared<Strings>();
  CommandSpec command = stax.hidden_command("bazel-hub", "Write the hub repository, and print the files to watch");
  command.option("--name", "NAME", place->name, "The hub's name").required("--name");
  command.list("--module", "NAME=PATH", *modules, "The manifest of another module that uses the hub");
  require_path(command, "--manifest", place->manifest, "The project's stax.yaml");
  require_path(command, "--lock", place->lock, "Its stax.lock");
  require_path(command, "--out", place->folder, "The repository's folder");
  path_option(command, "--helper", place->helper, "The stax that //:refresh_lock is to run");
  path_option(command, "--workspace", place->workspace, "Bazel's workspace");
  command.option(
      "--bazel-version", "VERSION",
      [place](const std::string& text) {
        std::from_chars(text.data(), text.data() + text.size(), place->bazel_version);
      },
      "As Bazel gives it");
  command.flag("--bzlmod", place->is_module, "The hub comes from the module extension");
  command.uses_registry().runs([place, modules](Invocation& invocation) {
    HubRequest request{.place = *place};
    for (const std::string& module : *modules) {
      const auto [name, manifest] = split_once(module, '=');
      request.other_modules.emplace(name, fs::weakly_canonical(manifest));
    }
    return print_paths(write_bazel_hub(invocation.context, request), invocation);
  });
}

void declare_repositories(CommandSpec& stax) {
  const auto place = std::make_shared<HubWriter::Place>();
  const auto module_file = std::make_shared<fs::path>();
  CommandSpec command = stax.hidden_command("bazel-repositories", "Name the repositories of a lock");
  command.option("--name", "NAME", place->name, "The hub's name").required("--name");
  require_path(command, "--lock", place->lock, "The stax.lock");
  path_option(command, "--manifest", place->manifest, "The stax.yaml, to list the packages' names too");
  path_option(command, "--module-file", *module_file, "The root's MODULE.bazel, to list which of them it imports");
  command.runs([place, module_file](Invocation& invocation) {
    const Lock lock = lock_for_bazel(invocation.context, *place);
    const BazelRepositories repositories(place->name, lock);
    Json listing{{"fetched", repositories.fetched()}, {"local", repositories.local()}};
    if (!place->manifest.empty()) listing["named"] = named_repositories(*place, lock);
    if (!module_file->empty()) listing["imported"] = imported_repositories(read_file(*module_file).value_or(""));
    invocation.terminal.print_verbatim(pretty_json(listing));
    return 0;
  });
}

void declare_package(CommandSpec& stax) {
  const auto request = std::make_shared<PackageRequest>();
  CommandSpec command =
      stax.hidden_command("bazel-package", "Write the repository of one package, and print what to watch");
  require_path(command, "--blueprint", request->plan, "The hub's file about the package");
  require_path(command, "--out", request->out, "The repository's folder");
  path_option(command, "--workspace", request->workspace, "Bazel's workspace");
  command.uses_registry().runs([request](Invocation& invocation) {
    return print_paths(write_bazel_package(invocation.context, *request), invocation);
  });
}

void declare_lock(CommandSpec& stax) {
  const auto place = std::make_shared<HubWriter::Place>();
  const auto flags = std::make_shared<LockFlags>();
  CommandSpec command = stax.hidden_command("bazel-lock", "Bring the lock in step with the manifest");
  require_path(command, "--manifest", place->manifest, "The project's stax.yaml");
  require_path(command, "--lock", place->lock, "Its stax.lock");
  flags->declare(command);
  command.uses_registry().runs([place, flags](Invocation& invocation) {
    LockOptions options = flags->options();
    options.frozen = options.frozen.value_or(false);
    options.file = place->lock;
    Project project(invocation.context, place->manifest);
    const FileLock one_at_a_time = lock_project(project.root().folder);
    const Resolution resolution = resolve_project(project, options);
    resolution.save_lock();
    report_changes(resolution, invocation.terminal);
    return 0;
  });
}

}  // namespace

void declare_bazel(CommandSpec& stax) {
  declare_hub(stax);
  declare_repositories(stax);
  declare_package(stax);
  declare_lock(stax);
}

}  // namespace stax::tool
