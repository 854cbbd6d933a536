#include "cmake/subproject.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "base/text.h"
#include "cmake/call.h"
#include "format/lock_file.h"
#include "format/manifest_reader.h"
#include "model/lock_entries.h"
#include "project/signatures.h"
#include "resolve/requirement.h"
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
        [](const LocalPath& local) { return local; }, [](const ProvidedSource& provided) { return provided; });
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

// Finds what a subproject takes that no lock has decided.
class LockCheck {
 public:
  LockCheck(const Graph& joint, const Resolution& root, const Lock& own_lock, Reporter& reporter)
      : joint_(joint), root_(root), own_lock_(own_lock), reporter_(reporter) {}

  // A package from elsewhere is locked together with what it needs, but a folder may have been edited.
  void check(const Edge& edge) {
    const Node& node = joint_.nodes[edge.to];
    if (!node.package->is_local()) {
      check_fetched(edge, node);
    } else if (visited_.insert(edge.to).second) {
      for (const Edge& below : node.edges) check(below);
    }
  }

 private:
  void check_fetched(const Edge& edge, const Node& node) const {
    if (root_.graph.lock.packages.contains(edge.key)) return;
    const Source& asked = edge.entry->source;
    const std::string where = edge.entry->where.str();
    if (const auto held = std::ranges::find(root_.graph.nodes, node.origin, &Node::origin);
        held != root_.graph.nodes.end()) {
      const Pin pin = pin_of(asked);
      const bool is_met = pin.empty() ? admits(asked, held->tag) : pin.matches(node.package->pin());
      if (!is_met && !has_range(asked))
        reporter_.warning(fmt::format("{}: {} gives way to the root project's {}", where, edge.key, held->key));
    } else if (!is_in_own_lock(edge.key, node)) {
      const std::string cause =
          fmt::format("{}: {} is in neither the root project's lock nor the subproject's", where, edge.key);
      const std::string next_step = "add it to the root's stax.yaml, or run `stax build` in the subproject";
      if (root_.frozen) throw Error(ErrorKind::unresolvable, cause, next_step);
      reporter_.warning(fmt::format("{}; {}", cause, next_step));
    }
  }

  [[nodiscard]] bool is_in_own_lock(const std::string& key, const Node& node) const {
    const auto has_it = [&](const LockEntry* entry) { return entry != nullptr && entry->digest == node.digest; };
    return has_it(find_entry(own_lock_, key, false)) || has_it(find_entry(own_lock_, key, true));
  }

  const Graph& joint_;
  const Resolution& root_;
  const Lock& own_lock_;
  Reporter& reporter_;
  std::set<NodeId> visited_;
};

}  // namespace

Subproject::Subproject(Project& root, const Resolution& root_resolution, const fs::path& manifest,
                       const BuildRequest& request)
    : joint_root_(root.root()) {
  Manifest& joint = joint_root_.manifest();
  hold_to(root_resolution.graph, joint);
  joint.policy.floating = Policy::Floating::allow;
  const std::size_t first_of_subproject = joint.entries.size();
  Manifest subproject = read_manifest(manifest, root.context().inputs());
  for (const TrustRule& rule : subproject.trust) {
    root.context().reporter.warning(
        fmt::format("{}: only the top project's `trust` counts, and not this rule", rule.where.str()));
  }
  const auto is_it = [&](const Member& member) { return member.package.folder == manifest.parent_path(); };
  if (std::ranges::none_of(root.workspace().members(), is_it))
    subproject.entries = without_groups(std::move(subproject.entries));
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
  lock.host_packages.insert(own_lock.host_packages.begin(), own_lock.host_packages.end());
  build_.resolution.graph =
      resolve(joint_root_, lock, root.source(), {.local_overrides = root_resolution.local_overrides});
  Graph& graph = build_.resolution.graph;
  verify_packages(root, graph);
  keep_names(root_resolution.graph, graph);

  BuildRequest narrowed = request;
  narrowed.only.emplace();
  narrowed.groups = {};
  Strings known;
  LockCheck locks(graph, root_resolution, own_lock, root.context().reporter);
  for (const Edge& edge : graph.roots) {
    const auto position = static_cast<std::size_t>(edge.entry - joint.entries.data());
    if (position < first_of_subproject) continue;
    const std::string& as = own_names[position - first_of_subproject];
    const std::string& alias = known.emplace_back(as.empty() ? edge.alias : as);
    declared_.emplace_back(&edge, alias);
    const bool is_named = request.only && std::ranges::count(*request.only, alias) > 0;
    if (!is_named && (edge.entry->groups.empty() ? request.only.has_value() : !request.groups.takes(*edge.entry)))
      continue;
    locks.check(edge);
    narrowed.only->push_back(graph.nodes[edge.to].name);
    dependencies_.push_back({.name = graph.nodes[edge.to].name, .alias = alias});
  }
  for (const std::string& name : request.only.value_or(Strings{})) {
    if (std::ranges::find(known, name) == known.end()) throw unknown_name("package", name, known);
  }
  plan_build_with_needs(build_, root, narrowed);
}

}  // namespace stax
