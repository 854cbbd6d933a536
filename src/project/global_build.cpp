#include "project/global_build.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/temporary.h"
#include "base/text.h"
#include "project/global.h"
#include "run/launcher.h"

namespace stax {
namespace {

// Ends each launcher, and tells it from what the user has put in the bin folder.
constexpr std::string_view kSignature = "# Installed by stax --global.\n";

struct Launcher {
  std::string package;
  std::string script;
};

using Launchers = std::map<std::string, Launcher>;  // by the name of its file

Launchers launchers_of(const Build& build) {
  const Graph& graph = build.resolution.graph;
  std::set<std::string> declared;
  for (const Edge& edge : graph.roots) declared.insert(graph.nodes[edge.to].name);

  Launchers launchers;
  for (const PackagePlan& package : build.packages) {
    const auto& tools = package.description().tools;
    if (declared.erase(package.name) == 0 || !tools) continue;
    for (const auto& [tool, path] : *tools) {
      const std::string script = launcher_script(package, tool, build.packages, build.roots);
      const auto [first, fresh] =
          launchers.emplace(program_file(tool), Launcher{package.name, script + std::string(kSignature)});
      if (fresh) continue;
      throw Error(ErrorKind::unresolvable,
                  fmt::format("{} and {} both have a tool named '{}'", first->second.package, package.name, tool),
                  fmt::format("keep one of them, as with `stax remove --global {}`", first->second.package));
    }
  }
  return launchers;
}

bool is_launcher(const fs::path& file) {
  return fs::is_regular_file(fs::symlink_status(file)) && read_file(file).value_or("").ends_with(kSignature);
}

void require_room(const Launchers& launchers, const fs::path& bin) {
  for (const auto& [tool, launcher] : launchers) {
    if (!fs::exists(fs::symlink_status(bin / tool)) || is_launcher(bin / tool)) continue;
    throw Error(ErrorKind::local_io,
                fmt::format("{} is in the way of a tool of {}", (bin / tool).string(), launcher.package),
                "stax did not put it there: move it away");
  }
}

void install(const Launchers& launchers, const fs::path& bin) {
  require_room(launchers, bin);
  for (const auto& [tool, launcher] : launchers) update_file(bin / tool, launcher.script, 0777);
  for (const std::string& name : list_folder(bin)) {
    if (!launchers.contains(name) && is_launcher(bin / name)) remove_tree(bin / name);
  }
}

}  // namespace

fs::path require_global_manifest(const Environment& environment) {
  fs::path manifest = global_manifest(environment);
  if (fs::exists(manifest)) return manifest;
  throw Error(ErrorKind::invalid_input, "nothing is installed globally", "run `stax add --global REF`");
}

void check_global(const Build& build, const Environment& environment) {
  require_room(launchers_of(build), global_bin_folder(environment));
}

Build build_global(Project& project, BuildRequest request) {
  const Context& context = project.context();
  request.out = project.folder() / ".stax";  // STAX_INSTALL_DIR is a project's
  Build build = build_project(project, request);
  if (request.dry_run) return build;

  const Launchers launchers = launchers_of(build);
  const fs::path bin = global_bin_folder(context.environment);
  install(launchers, bin);
  const std::string path = context.environment.get("PATH").value_or("");
  if (!launchers.empty() && std::ranges::count(split_path_list(path), bin.string()) == 0) {
    context.reporter.status(fmt::format("the tools are in {}, which is not on PATH", bin.string()));
  }
  return build;
}

}  // namespace stax
