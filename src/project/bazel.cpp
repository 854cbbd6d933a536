#include "project/bazel.h"

#include <fmt/core.h>

#include "emit/bazel_blueprint.h"
#include "emit/bazel_hub.h"
#include "emit/bazel_package.h"
#include "project/materialise.h"
#include "project/resolution.h"

namespace stax {
namespace {

// The hub has one build of each name: the target's, which comes first.
std::vector<Blueprint> first_of_each_name(std::vector<Blueprint> packages) {
  std::set<std::string> seen;
  std::erase_if(packages, [&](const Blueprint& package) { return !seen.insert(package.name).second; });
  return packages;
}

void add_patch_files(const Manifest& manifest, std::set<fs::path>& files) {
  for (const Entry& entry : manifest.entries) {
    for (const Patch& patch : entry.adaptation.patches) files.insert(patch.file);
  }
}

std::set<fs::path> files_read(const Project& project, const Graph& graph) {
  std::set<fs::path> files;
  add_patch_files(project.manifest(), files);
  for (const Node& node : graph.nodes) {
    if (!node.package->is_local()) continue;
    const Manifest& manifest = node.package->variants.front().manifest;
    files.insert(manifest.file.empty() ? node.package->folder / "stax.yaml" : manifest.file);
    add_patch_files(manifest, files);
  }
  return files;
}

}  // namespace

std::set<fs::path> write_bazel_hub(const Context& context, const HubRequest& request) {
  Project project(context, request.manifest);
  const Resolution resolution = resolve_project(project, {.frozen = true, .file = request.lock});
  const Graph& graph = resolution.graph;
  const Platforms platforms;
  const auto packages = first_of_each_name(draft_blueprints(graph, select(graph, platforms), platforms));
  write_hub(request.out, request.name, project.manifest().file, packages);
  return files_read(project, graph);
}

void write_bazel_package(const Context& context, const PackageRequest& request) {
  HubOrigin hub = HubOrigin::read(request.hub);
  Project project(context, hub.manifest);
  const auto attribute = read_file(request.blueprint);
  if (!attribute) throw io_error("read", request.blueprint, ENOENT);
  Blueprint package = parse_blueprint_attribute(*attribute, project.folder());
  package.declared_at = hub.declared_at[package.name];

  const fs::path root = materialise({&package, 1}, project).front();
  const BazelFiles files = BazelFiles::list(package, root);
  for (const std::string& path : files.unnameable) {
    context.reporter.warning(fmt::format("'{}' of {} is left out, as no Bazel label can name it", path, package.name));
  }
  const Provision provision = inspect_files(package, root, BuildTool::bazel);
  replace_file(request.out / "BUILD.bazel", package_build_file(package, provision, files, hub.name));
  files.place_in(request.out);
}

}  // namespace stax
