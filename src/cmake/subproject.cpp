#include "cmake/subproject.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.h"
#include "cmake/call.h"
#include "format/lock_file.h"
#include "format/manifest_reader.h"
#include "resolve/resolver.h"

namespace stax {
namespace {

// Holds every repository of the root's graph at the digest that it has there.
void hold_to(const Graph& graph, Manifest& manifest) {
  for (const Node& node : graph.nodes) {
    const bool is_the_only_one = std::ranges::count(graph.nodes, node.origin, &Node::origin) == 1;
    if (node.package->is_local() || !is_the_only_one) continue;
    const auto held = match<Source>(
        node.source,
        [&](const Reference& reference) {
          return Reference{.repository = reference.repository, .selector = node.tag, .digest = node.digest};
        },
        [](const GitSource& git) { return git; }, [](const ArchiveSource& archive) { return archive; },
        [](const LocalPath& local) { return local; });
    std::erase_if(manifest.overrides, [&](const Override& rule) { return rule.origin == node.origin; });
    for (Override& rule : manifest.overrides) {
      if (origin_of(rule.replacement) == node.origin) rule.replacement = held;
    }
    manifest.overrides.push_back(
        {.origin = node.origin, .replacement = held, .where = {.file = manifest.file}, .implied = true});
  }
}

// What the root has keeps its name, and a newcomer that would take one of those names gets another.
void keep_names(const Graph& root, Graph& joint) {
  for (Node& node : joint.nodes) {
    const auto same = std::ranges::find_if(
        root.nodes, [&](const Node& other) { return other.origin == node.origin && other.digest == node.digest; });
    if (same != root.nodes.end()) {
      node.name = same->name;
    } else if (std::ranges::find(root.nodes, node.name, &Node::name) != root.nodes.end()) {
      node.name += "--" + Digest::of(node.origin).hex().substr(0, 8);
    }
  }
}

void check_locked(const Edge& edge, const Node& node, const Resolution& root, const Lock& own_lock,
                  Reporter& reporter) {
  const auto* asked = std::get_if<Reference>(&edge.entry->source);
  if (asked == nullptr || root.graph.lock.packages.contains(edge.key)) return;
  const std::string where = edge.entry->where.str();
  if (const auto held = std::ranges::find(root.graph.nodes, node.origin, &Node::origin);
      held != root.graph.nodes.end()) {
    if (asked->has_range() || (asked->digest ? asked->digest == node.digest : asked->selector == node.tag)) return;
    reporter.warning(fmt::format("{}: {} gives way to the root project's {}", where, edge.key, held->key));
  } else if (!own_lock.packages.contains(edge.key)) {
    const std::string cause =
        fmt::format("{}: {} is in neither the root project's lock nor the subproject's", where, edge.key);
    const std::string next_step = "add it to the root's stax.yaml, or run `stax build` in the subproject";
    if (root.frozen) throw Error(ErrorKind::unresolvable, cause, next_step);
    reporter.warning(fmt::format("{}; {}", cause, next_step));
  }
}

}  // namespace

Subproject::Subproject(Project& root, const Resolution& root_resolution, const fs::path& manifest,
                       const BuildRequest& request)
    : joint_root_(root.root()) {
  Manifest& joint = joint_root_.manifest();
  hold_to(root_resolution.graph, joint);
  joint.policy.floating = Policy::Floating::allow;
  const std::size_t first_of_subproject = joint.entries.size();
  Manifest subproject = read_manifest(manifest, root.context().inputs());
  Strings own_names;
  for (Entry& entry : subproject.entries) {
    if (const LocalPath* local = as_local(entry.source)) {
      const fs::path folder = (manifest.parent_path() / local->path).lexically_normal();
      entry.source = LocalPath{folder.lexically_relative(joint_root_.folder)};
    }
    // Its own names must not rename what the root has.
    own_names.push_back(std::exchange(entry.as, {}));
    joint.entries.push_back(std::move(entry));
  }

  const Lock own_lock = read_lock(manifest.parent_path() / "stax.lock", LockRepair::none, root.context().inputs())
                            .value_or(StoredLock{})
                            .lock;
  Lock lock = root_resolution.graph.lock;
  lock.packages.insert(own_lock.packages.begin(), own_lock.packages.end());
  build_.resolution.graph =
      resolve(joint_root_, lock, root.source(), {.local_overrides = root_resolution.local_overrides});
  Graph& graph = build_.resolution.graph;
  keep_names(root_resolution.graph, graph);

  BuildRequest narrowed = request;
  narrowed.only.emplace();
  Strings known;
  for (const Edge& edge : graph.roots) {
    const auto position = static_cast<std::size_t>(edge.entry - joint.entries.data());
    if (position < first_of_subproject) continue;
    const std::string& as = own_names[position - first_of_subproject];
    const std::string& alias = known.emplace_back(as.empty() ? edge.alias : as);
    if (request.only && std::ranges::find(*request.only, alias) == request.only->end()) continue;
    check_locked(edge, graph.nodes[edge.to], root_resolution, own_lock, root.context().reporter);
    narrowed.only->push_back(graph.nodes[edge.to].name);
    dependencies_.push_back({.name = graph.nodes[edge.to].name, .alias = alias});
  }
  for (const std::string& name : request.only.value_or(Strings{})) {
    if (std::ranges::find(known, name) == known.end()) throw unknown_name("package", name, known);
  }
  plan_build_with_needs(build_, root, narrowed);
}

}  // namespace stax
