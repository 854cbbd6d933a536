#include "plan/package_plan.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "base/text.h"
#include "model/declarations.h"
#include "plan/links.h"

namespace stax {
namespace {

std::string published_name(const Node& node, const Manifest& manifest) {
  if (!manifest.name.empty()) return manifest.name;
  if (const auto* provided = std::get_if<ProvidedSource>(&node.source)) return provided->name;
  return to_valid_name((node.package->is_local() ? node.package->folder : fs::path(node.origin)).filename().string());
}

void locate_files(const Node& node, const Variant& variant, PackagePlan& plan) {
  Overlay& overlay = plan.overlay;
  plan.files = match<FileSource>(
      node.source,
      [&](const Reference& reference) {
        return RegistryContent{reference.repository,
                               {.manifest = *variant.digest, .layers = variant.layers, .extract = overlay.extract}};
      },
      [&](const GitSource& git) {
        if (!git.subfolder.empty()) overlay.subdir = path_key(fs::path(git.subfolder) / overlay.subdir).substr(2);
        return git;
      },
      [](const ArchiveSource& archive) { return archive; },
      [&](const ProvidedSource&) {
        return ProvidedLibrary{.system = std::exchange(overlay.description.system, {}).value_or(SystemNeeds{})};
      },
      [&](const LocalPath&) { return LocalFolder{node.package->folder}; });
}

// An override may have taken a git package's place.
void add_submodules(const Strings& folders, PackagePlan& plan, const Node& node) {
  if (node.package->commit.empty()) return;
  if (!plan.overlay.submodules) plan.overlay.submodules.emplace();
  add_unique(*plan.overlay.submodules, folders);
}

void add_labels(const Overlay& asked, Overlay& overlay) {
  add_unique(overlay.aliases, asked.aliases);
  if (overlay.license.empty()) overlay.license = asked.license;
  if (overlay.cpe.empty()) overlay.cpe = asked.cpe;
}

void add_changes(const Overlay& asked, Overlay& overlay) {
  overlay.extract = overlay.extract || asked.extract;
  if (overlay.subdir.empty()) overlay.subdir = asked.subdir;
  if (overlay.patches.empty()) overlay.patches = asked.patches;
  if (!overlay.build) overlay.build = asked.build;
  overlay.variant.fill_from(asked.variant);
}

// The machine's library has taken the place of the entry's, whose other keys are about its files.
void keep_only_names(const Entry& entry, Overlay& overlay) {
  add_unique(overlay.aliases, {written_name(entry), written_name({.source = entry.source})});
  if (const auto& cmake = entry.overlay.description.cmake; cmake && !cmake->package.empty())
    add_unique(overlay.aliases, {cmake->package});
}

// With the names themselves.
std::unordered_set<std::string> names_needed_by(const std::vector<PackagePlan>& packages, const Strings& names) {
  std::multimap<std::string, const PackagePlan*> by_name;
  for (const PackagePlan& package : packages) by_name.emplace(package.name, &package);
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
  return needed;
}

// Declared dependencies have no cycle, so any that there is has a package with `needs`.
void refuse_cyclic_needs(const std::vector<PackagePlan>& plans) {
  for (const PackagePlan& plan : plans) {
    if (!plan.overlay.needs) continue;
    Strings direct;
    for (const Dependency& dependency : plan.dependencies) direct.push_back(dependency.name);
    if (!names_needed_by(plans, direct).contains(plan.name)) continue;
    throw Error(ErrorKind::invalid_input,
                fmt::format("{} needs {}, which leads back to it\n  declared at {}", plan.name,
                            join(*plan.overlay.needs, ", "), plan.declared_at),
                "take one of the names out of `needs`");
  }
}

class Planner {
 public:
  Planner(const Graph& graph, const Selection& selection, const Platforms& platforms)
      : graph_(graph), selection_(selection), platforms_(platforms), declarations_(graph) {
    edges_in_use_.insert(selection.roots.begin(), selection.roots.end());
    for (const Selected& selected : selection.packages) {
      edges_in_use_.insert(selected.edges.begin(), selected.edges.end());
    }
  }

  [[nodiscard]] std::vector<PackagePlan> run() const {
    std::vector<PackagePlan> plans;
    std::vector<std::vector<Dependency>> neighbours(selection_.packages.size());
    for (const Selected& selected : selection_.packages) {
      plans.push_back(plan_one(selected, neighbours[plans.size()]));
    }
    refuse_cyclic_needs(plans);
    resolve_links(plans, neighbours);
    return plans;
  }

 private:
  PackagePlan plan_one(const Selected& selected, std::vector<Dependency>& neighbours) const {
    const Node& node = graph_.nodes[selected.node];
    const Variant& variant = node.package->variants[selected.variant];
    PackagePlan plan{.name = node.name,
                     .published_name = published_name(node, variant.manifest),
                     .key = node.key,
                     .version = node.version(selected.variant),
                     .digest = node.digest,
                     .declared_at = declarations_.path(declarations_.of(selected.node).front()),
                     .origin = node.origin,
                     .overridden_to = declarations_.of(selected.node).front().edge->overridden_to,
                     .dependencies = dependencies_of(graph_, selected.edges),
                     .platform = selected.for_target ? platforms_.target : platforms_.host,
                     .for_target = selected.for_target,
                     .for_host = selected.for_host,
                     .linked = selected.linked};

    for (const Entry& entry : variant.manifest.entries) {
      if (std::ranges::find(selected.edges, &entry, &Edge::entry) == selected.edges.end()) {
        plan.unused_aliases.push_back(written_name(entry));
      }
    }

    // For each key, the consumer nearest to the root has the say.
    Overlay& overlay = plan.overlay;
    Strings ranges;
    for (const auto& [by, edge] : declarations_.of(selected.node)) {
      if (!edges_in_use_.contains(edge)) continue;
      const Overlay& asked = edge->entry->overlay;
      add_labels(asked, overlay);
      if (const auto* provided = std::get_if<ProvidedSource>(&edge->entry->source);
          provided != nullptr && !provided->range.empty())
        add_unique(ranges, {provided->range});
      if (is_provided(node.source) && !is_provided(edge->entry->source)) {
        keep_only_names(*edge->entry, overlay);
        continue;
      }
      if (asked.submodules) add_submodules(*asked.submodules, plan, node);
      add_changes(asked, overlay);
      if (!overlay.needs && asked.needs) {
        overlay.needs = asked.needs;
        add_needs(*edge->entry, by, plan);
      }
      const Description description = asked.description.for_platform(plan.platform);
      if (!overlay.description.targets && description.targets) neighbours = declared_beside(by);
      overlay.description.fill_from(description);
    }
    overlay.description.fill_from(variant.manifest.description.for_platform(plan.platform));
    locate_files(node, variant, plan);
    if (auto* provided = std::get_if<ProvidedLibrary>(&plan.files)) provided->ranges = std::move(ranges);
    return plan;
  }

  void add_needs(const Entry& entry, std::optional<NodeId> declarer, PackagePlan& plan) const {
    const std::vector<Dependency> neighbours = declared_beside(declarer);
    Strings declared;
    for (const Edge& edge : declarer ? graph_.nodes[*declarer].edges : graph_.roots) {
      if (edge.entry != &entry) declared.push_back(edge.alias);
    }
    for (const std::string& name : *entry.overlay.needs) {
      if (std::ranges::count(declared, name) == 0) {
        const auto guess = nearest(name, declared);
        throw entry.where.error(
            fmt::format("{} needs '{}', which is not declared beside it", plan.name, name),
            "declare it in the same `packages`" + (guess ? ", or did you mean " + *guess + "?" : ""));
      }
      // It may be for another platform.
      const auto needed = std::ranges::find(neighbours, name, &Dependency::alias);
      if (needed != neighbours.end() && std::ranges::count(plan.dependencies, needed->name, &Dependency::name) == 0) {
        plan.dependencies.push_back({.name = needed->name, .alias = name, .tool = needed->tool});
      }
    }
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

Strings PackagePlan::default_targets() const {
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

std::vector<PackagePlan> plan_packages(const Graph& graph, const Selection& selection, const Platforms& platforms) {
  return Planner(graph, selection, platforms).run();
}

std::optional<PackagePlan> plan_alone(const Source& source, const Package& package, const Platform& platform,
                                      const Overlay& asked) {
  const auto index = variant_for(package, platform);
  if (!index) return std::nullopt;
  const Variant& variant = package.variants[*index];
  const Node node{.origin = origin_of(source),
                  .source = source,
                  .package = &package,
                  .digest = package.digest.value_or(Digest::of("")),
                  .tag = tag_of(source)};
  const std::string name = published_name(node, variant.manifest);
  PackagePlan plan{.name = name,
                   .published_name = name,
                   .key = lock_key(source),
                   .version = node.version(*index),
                   .digest = node.digest,
                   .declared_at = "the command line",
                   .origin = node.origin,
                   .overlay = {.description = asked.description.for_platform(platform)},
                   .platform = platform};
  add_labels(asked, plan.overlay);
  add_changes(asked, plan.overlay);
  if (asked.submodules) add_submodules(*asked.submodules, plan, node);
  plan.overlay.description.fill_from(variant.manifest.description.for_platform(platform));
  if (plan.description().targets) {
    for (const auto& [target, description] : *plan.description().targets) plan.links[target] = {};
  }
  locate_files(node, variant, plan);
  return plan;
}

std::optional<std::size_t> find_build(std::span<const PackagePlan> packages, const std::string& name, bool on_host) {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < packages.size(); ++i) {
    if (packages[i].name != name) continue;
    if (on_host ? packages[i].for_host : packages[i].for_target) return i;
    found = i;
  }
  return found;
}

void keep_needed(std::vector<PackagePlan>& packages, const Strings& names) {
  const auto needed = names_needed_by(packages, names);
  std::erase_if(packages, [&](const PackagePlan& package) { return !needed.contains(package.name); });
}

std::vector<Dependency> dependencies_of(const Graph& graph, const std::vector<const Edge*>& edges) {
  std::vector<Dependency> dependencies;
  for (const Edge* edge : edges) {
    const Dependency next{.name = graph.nodes[edge->to].name,
                          .alias = edge->alias,
                          .visibility = edge->entry->visibility,
                          .tool = edge->entry->tool,
                          .groups = edge->entry->groups};
    const auto same = std::ranges::find(dependencies, next.name, &Dependency::name);
    if (same == dependencies.end()) {
      dependencies.push_back(next);
    } else {
      same->visibility = same->visibility | next.visibility;
      same->tool = same->tool && next.tool;
      if (next.groups.empty()) same->groups.clear();
    }
  }
  return dependencies;
}

}  // namespace stax
