#include "edit/fit.h"

#include "edit/draft.h"
#include "resolve/requirement.h"
#include "resolve/resolver.h"

namespace stax {

Selectors newest_that_fit(const Selectors& ranges, const ManifestEditor& edited, Project& project,
                          bool refresh_all) try {
  if (ranges.empty()) return {};
  Package package = edited_package(edited, project);
  ResolveOptions options;
  std::map<std::string, std::size_t> positions;  // by where the entry is written
  for (const auto& [position, range] : ranges) {
    Entry& entry = package.manifest().entries.at(position);
    entry.source = with_range(entry.source, range);
    options.refresh.insert(origin_of(entry.source));
    positions[entry.where.str()] = position;
  }
  Package root = root_around(package, project);
  root.manifest().policy.select = Policy::Select::highest;
  const Lock lock = lock_so_far(project);
  for (const auto& [key, entry] : lock.packages) {
    // An archive has no other version, and to refresh it is to download it.
    const auto source = refresh_all ? source_of_key(key) : std::nullopt;
    if (source && has_tags(*source)) options.refresh.insert(origin_of(*source));
  }
  const Graph graph = resolve(root, lock, project.source(), options);

  Selectors tags;
  const auto note = [&](const std::vector<Edge>& edges) {
    for (const Edge& edge : edges) {
      const auto open = positions.find(edge.entry->where.str());
      if (open != positions.end() && edge.overridden_to.empty() && version_of(edge.entry->source, edge.tag))
        tags[open->second] = edge.tag;
    }
  };
  note(graph.roots);
  for (const Node& node : graph.nodes) note(node.edges);
  return tags;
} catch (const Error&) {
  return {};
}

}  // namespace stax
