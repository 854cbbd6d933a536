#include "plan/blueprint.h"

#include <algorithm>
#include <unordered_set>

#include "model/declarations.h"
#include "plan/links.h"

namespace stax {
namespace {

std::string published_name(const Node& node, const Manifest& manifest) {
  if (!manifest.name.empty()) return manifest.name;
  return to_valid_name((node.package->is_local() ? node.package->folder : fs::path(node.origin)).filename().string());
}

class Drafter {
 public:
  Drafter(const Graph& graph, const Selection& selection, const Platforms& platforms)
      : graph_(graph), selection_(selection), platforms_(platforms), declarations_(graph) {
    edges_in_use_.insert(selection.roots.begin(), selection.roots.end());
    for (const Selected& selected : selection.packages) {
      edges_in_use_.insert(selected.edges.begin(), selected.edges.end());
    }
  }

  [[nodiscard]] std::vector<Blueprint> run() const {
    std::vector<Blueprint> blueprints;
    std::vector<std::vector<Dependency>> neighbours(selection_.packages.size());
    for (const Selected& selected : selection_.packages) {
      blueprints.push_back(draft(selected, neighbours[blueprints.size()]));
    }
    resolve_links(blueprints, neighbours);
    return blueprints;
  }

 private:
  Blueprint draft(const Selected& selected, std::vector<Dependency>& neighbours) const {
    const Node& node = graph_.nodes[selected.node];
    const Variant& variant = node.package->variants[selected.variant];
    Blueprint blueprint{.name = node.name,
                        .published_name = published_name(node, variant.manifest),
                        .key = node.key,
                        .version = node.version(selected.variant),
                        .digest = node.digest,
                        .declared_at = declarations_.path(declarations_.of(selected.node).front()),
                        .origin = node.origin,
                        .repository = node.repository,
                        .git = node.git,
                        .folder = node.package->folder,
                        .dependencies = dependencies_of(graph_, selected.edges),
                        .platform = selected.for_target ? platforms_.target : platforms_.host,
                        .for_target = selected.for_target,
                        .for_host = selected.for_host,
                        .linked = selected.linked};

    for (const Entry& entry : variant.manifest.entries) {
      if (std::ranges::find(selected.edges, &entry, &Edge::entry) == selected.edges.end()) {
        blueprint.unused_aliases.push_back(written_name(entry));
      }
    }

    // For each key, the consumer nearest to the root has the say.
    Adaptation& adaptation = blueprint.adaptation;
    for (const auto& [by, edge] : declarations_.of(selected.node)) {
      if (!edges_in_use_.contains(edge)) continue;
      const Adaptation& asked = edge->entry->adaptation;
      adaptation.extract = adaptation.extract || asked.extract;
      if (adaptation.subdir.empty()) adaptation.subdir = asked.subdir;
      if (adaptation.patches.empty()) adaptation.patches = asked.patches;
      if (!adaptation.description.targets && asked.description.targets) neighbours = declared_beside(by);
      adaptation.description.fill_from(asked.description);
    }
    adaptation.description.fill_from(variant.manifest.description);
    if (blueprint.git && !blueprint.git->subfolder.empty()) {
      adaptation.subdir = path_key(fs::path(blueprint.git->subfolder) / adaptation.subdir).substr(2);
    }
    if (variant.digest) {
      blueprint.content = Content{.manifest = *variant.digest, .layers = variant.layers, .extract = adaptation.extract};
    }
    return blueprint;
  }

  [[nodiscard]] std::vector<Dependency> declared_beside(std::optional<NodeId> declarer) const {
    std::vector<const Edge*> edges;
    for (const Edge& edge : declarer ? graph_.nodes[*declarer].edges : graph_.roots) {
      if (edges_in_use_.contains(&edge)) edges.push_back(&edge);
    }
    return dependencies_of(graph_, edges);
  }

  const Graph& graph_;
  const Selection& selection_;
  const Platforms& platforms_;
  Declarations declarations_;
  std::unordered_set<const Edge*> edges_in_use_;
};

}  // namespace

Strings Blueprint::default_targets() const {
  Strings exported;
  if (!description().targets) return exported;
  for (const auto& [target_name, target] : *description().targets) {
    if (target.exported) exported.push_back(target_name);
  }
  for (const std::string& candidate : {published_name, name}) {
    if (std::ranges::find(exported, candidate) != exported.end()) return {candidate};
  }
  return exported;
}

std::vector<Blueprint> draft_blueprints(const Graph& graph, const Selection& selection, const Platforms& platforms) {
  return Drafter(graph, selection, platforms).run();
}

void keep_needed(std::vector<Blueprint>& packages, const Strings& names) {
  std::multimap<std::string, const Blueprint*> by_name;
  for (const Blueprint& package : packages) by_name.emplace(package.name, &package);
  std::unordered_set<std::string> needed;
  for (Strings pending = names; !pending.empty();) {
    const std::string name = std::move(pending.back());
    pending.pop_back();
    if (!needed.insert(name).second) continue;
    for (auto [build, end] = by_name.equal_range(name); build != end; ++build) {
      for (const Dependency& dependency : build->second->dependencies) pending.push_back(dependency.name);
      for (const auto& [target, links] : build->second->links) {
        for (const Link& link : links) pending.push_back(link.package);
      }
    }
  }
  std::erase_if(packages, [&](const Blueprint& package) { return !needed.contains(package.name); });
}

std::vector<Dependency> dependencies_of(const Graph& graph, const std::vector<const Edge*>& edges) {
  std::vector<Dependency> dependencies;
  for (const Edge* edge : edges) {
    const Dependency next{.name = graph.nodes[edge->to].name,
                          .alias = edge->alias,
                          .visibility = edge->entry->visibility,
                          .tool = edge->entry->tool};
    const auto same = std::ranges::find(dependencies, next.name, &Dependency::name);
    if (same == dependencies.end()) {
      dependencies.push_back(next);
    } else {
      same->visibility = same->visibility | next.visibility;
      same->tool = same->tool && next.tool;
    }
  }
  return dependencies;
}

}  // namespace stax
