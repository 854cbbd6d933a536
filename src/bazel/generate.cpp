#include "bazel/generate.h"

#include <fmt/core.h>

#include <algorithm>

#include "bazel/watches.h"
#include "format/lock_file.h"
#include "format/manifest_reader.h"
#include "oci/machine_config.h"
#include "project/resolution.h"
#include "project/store_use.h"
#include "store/gc_roots.h"

namespace stax {
namespace {

// What a project and its local packages call their dependencies, whether or not it resolves.
struct DeclaredNames {
  std::set<fs::path> folders;
  Strings names;

  void add(const Package& package, Project& project) {
    const Manifest& manifest = package.manifest();
    if (!folders.insert(package.folder).second) return;
    for (const Entry& entry : manifest.entries) {
      names.push_back(written_name(entry));
      add_if_local(entry.source, package, project);
    }
    if (&package != &project.root()) return;
    for (const Override& rule : manifest.overrides) add_if_local(rule.replacement, package, project);
  }

  void add_if_local(const Source& source, const Package& declarer, Project& project) {
    const LocalPath* path = as_local(source);
    if (path == nullptr || !project.context().inputs().is_folder(declarer.folder / path->path)) return;
    const Package& local = project.source().local(declarer.folder / path->path);
    if (const std::string& name = local.manifest().name; !name.empty()) names.push_back(name);
    add(local, project);
  }
};

// Another module's BUILD files use the hub by the names in its own manifest.
void check_module(const std::string& module, const fs::path& file, const Graph& graph, Project& project) {
  const Manifest manifest = read_manifest(file, project.context().inputs());
  for (const Entry& entry : manifest.entries) {
    const auto node = std::ranges::find(graph.nodes, written_name(entry), &Node::name);
    if (entry.optional && node == graph.nodes.end()) continue;
    const std::string key = lock_key(entry.source, manifest.file.parent_path().lexically_relative(project.folder()));
    if (node == graph.nodes.end()) {
      const auto source = match<std::string>(
          entry.source, [&](const Reference&) { return fmt::format("ref: \"{}\"", key); },
          [&](const LocalPath&) { return fmt::format("path: \"{}\"", key); },
          [](const ArchiveSource& archive) { return fmt::format("url: \"{}\"", archive.url); },
          [](const ProvidedSource& provided) { return "provided: " + provided.name; },
          [](const GitSource& git) {
            const std::string selector = git.version + git.rev;
            if (selector.empty()) return fmt::format("git: \"{}\"", git.url);
            return fmt::format(R"(git: "{}", {}: "{}")", git.url, git.version.empty() ? "rev" : "version", selector);
          });
      throw Error(
          ErrorKind::unresolvable,
          fmt::format("the module {} needs {}, which the root module's lock does not have\n  declared at {}", module,
                      written_name(entry), entry.where.str()),
          fmt::format("add this to `packages` in {}, and run `bazel run @stax//:refresh_lock`:\n    - {{{}, as: {}}}",
                      project.manifest().file.string(), source, written_name(entry)));
    }
    if (!is_local(entry.source) && !has_range(entry.source) && !graph.lock.packages.contains(key)) {
      project.context().reporter.warning(
          fmt::format("the module {} asks for {}, and gets the root module's {}", module, key, node->key));
    }
  }
}

// Bazel builds a tool for the platform that runs it, so in each case the host is the target.
std::vector<HubCase> plan_cases(const Graph& graph, const BazelPlatforms& platforms) {
  std::vector<HubCase> cases;
  for (const Platform& platform : platforms.cases()) {
    const Platforms both{.target = platform, .host = platform};
    Selection selection = select_what_exists(graph, both);
    HubCase& one = cases.emplace_back(HubCase{.packages = plan_packages(graph, selection, both)});
    for (std::size_t i = 0; i < one.packages.size(); ++i) {
      const Selected& selected = selection.packages[i];
      one.packages[i].platform = graph.nodes[selected.node].package->variants[selected.variant].platform;
      if (!one.packages[i].bazel().from_cmake) continue;
      Description& description = one.packages[i].overlay.description;
      description.targets.reset();
      description.meson.reset();
      description.autotools.reset();
      description.make.reset();
      one.packages[i].links.clear();
    }
    one.unavailable = std::move(selection.unavailable);
  }
  return cases;
}

bool is_about_the_lock(const Error& error, const fs::path& lock) {
  try {
    static_cast<void>(read_lock(lock, LockRepair::none));
    return error.kind() == ErrorKind::unresolvable;
  } catch (const Error&) {
    return true;
  }
}

Lock stored_lock(const Context& context, const HubWriter::Place& place) try {
  return read_lock(place.lock, LockRepair::none, context.inputs()).value_or(StoredLock{}).lock;
} catch (const Error&) {
  return {};
}

LockOptions lock_options(const HubWriter::Place& place) {
  return {.frozen = true,
          .update_command = fmt::format("bazel run @{}//:refresh_lock", place.name),
          .file = place.lock,
          .local_overrides = LocalOverrides::unless_in_ci};
}

}  // namespace

Lock lock_for_bazel(const Context& context, const HubWriter::Place& place) try {
  const bool is_overridden = context.environment.get("STAX_PROVIDED") ||
                             context.inputs().exists(place.lock.parent_path() / kLocalManifestName);
  if (!place.manifest.empty() && is_overridden) {
    Reporter silent;
    const Context quiet{.environment = context.environment, .reporter = silent, .settings = context.settings};
    Project project(quiet, place.manifest);
    return resolve_workspace(project, lock_options(place)).graph.lock;
  }
  return stored_lock(context, place);
} catch (const Error&) {
  return stored_lock(context, place);
}

std::set<std::string> write_bazel_hub(Context context, const HubRequest& request) {
  InputRecord record;
  context.environment.record_into(record);
  Project project(context, request.place.manifest);
  const StoreLease lease(project.store());
  HubWriter::Place place = request.place;
  place.manifest = project.manifest().file;
  const Lock lock = lock_for_bazel(context, place);
  const HubWriter hub(place, lock);

  const LockOptions options = lock_options(place);
  const std::string& refresh = options.update_command;
  Resolution resolution;
  try {
    resolution = resolve_project(project, options);
  } catch (const Error& error) {
    if (!is_about_the_lock(error, place.lock)) throw;
    DeclaredNames declared;
    declared.add(project.root(), project);
    std::string reason = error.what();
    if (reason.find(refresh) == std::string::npos)
      reason += fmt::format("\n  In Bazel, `{} -- FLAGS` stands for `stax build FLAGS`.", refresh);
    for (const auto& [key, entry] : lock.packages)
      declared.names.push_back(to_valid_name(fs::path(origin_of_key(key)).filename().string()));
    context.reporter.warning(reason);
    hub.write_refusals(declared.names, reason);
    return bazel_watches(record.inputs());
  }
  for (const auto& [module, manifest] : request.other_modules) {
    check_module(module, manifest, resolution.graph, project);
  }
  keep_for(place.folder, project.store(), resolution.graph, {});
  const BazelPlatforms platforms(resolution.graph);
  hub.write_packages(platforms, plan_cases(resolution.graph, platforms));
  const TrustPolicy& trust = project.verifier().policy();
  hub.write_trust(trust.fingerprint());
  // Of the machine's files, only these can change the result.
  std::set<std::string> watches = bazel_watches(record.inputs());
  if (const auto config = machine_config_file(context.environment)) watches.insert(fs::absolute(*config));
  for (const TrustedKey* key : trust.keys()) watches.insert(key->file);
  return watches;
}

}  // namespace stax
