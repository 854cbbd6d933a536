#include "edit/draft.h"

#include <algorithm>
#include <functional>
#include <set>

#include "base/text.h"
#include "edit/edit.h"
#include "format/lock_file.h"
#include "format/manifest_reader.h"
#include "resolve/resolver.h"

namespace stax {
namespace {

// The names of the packages that these edges lead to, at any depth, through only the edges that are followed.
std::set<std::string> names_below(const Graph& graph, const std::vector<Edge>& start,
                                  const std::function<bool(const Edge&)>& follows) {
  std::set<std::string> names;
  for (std::vector pending{&start}; !pending.empty();) {
    const std::vector<Edge>& edges = *pending.back();
    pending.pop_back();
    for (const Edge& edge : edges) {
      const Node& node = graph.nodes[edge.to];
      if (follows(edge) && names.insert(node.name).second) pending.push_back(&node.edges);
    }
  }
  return names;
}

}  // namespace

Package package_from(const std::string& bytes, const fs::path& file) {
  return {.folder = file.parent_path(), .variants = {{.manifest = parse_manifest(bytes, file)}}};
}

Package edited_package(const ManifestEditor& editor, const Project& project) {
  return package_from(editor.bytes(), project.manifest().file);
}

Package root_around(const Package& edited, Project& project) {
  if (project.is_member()) project.source().substitute(edited);
  Package root = Workspace::around(edited).root();
  root.manifest().policy.floating = Policy::Floating::allow;
  return root;
}

Lock lock_so_far(const Project& project) {
  return read_lock(project.lock_file(), LockRepair::rewrite).value_or(StoredLock{}).lock;
}

Draft::Draft(const ManifestEditor& editor, Project& project)
    : package_(edited_package(editor, project)), indexes_(entries().size()) {
  for (const Entry& entry : entries()) names_.push_back(name_of(entry, project));
  if (entries().empty()) return;
  try {
    root_ = root_around(package_, project);
    graph_ = resolve(root_, lock_so_far(project), project.source());
    packages_.emplace(project, graph_);
  } catch (const Error&) {
    return;
  }
  std::map<std::string, std::size_t> positions;  // by where the entry is written
  for (std::size_t i = 0; i < entries().size(); ++i) positions[entries()[i].where.str()] = i;
  const auto note = [&](const std::vector<Edge>& edges) {
    for (const Edge& edge : edges) {
      const auto own = positions.find(edge.entry->where.str());
      if (own == positions.end()) continue;
      names_[own->second] = edge.alias;
      indexes_[own->second] = find_build(packages_->plans, graph_.nodes[edge.to].name, edge.entry->tool);
    }
  };
  note(graph_.roots);
  for (const Node& node : graph_.nodes) note(node.edges);
}

std::optional<std::size_t> Draft::position_of(const std::string& name) const {
  const auto found = std::ranges::find(names_, name);
  return found == names_.end() ? std::nullopt : std::optional(static_cast<std::size_t>(found - names_.begin()));
}

const PackageContents* Draft::contents_at(std::size_t position) const {
  const std::optional<std::size_t> index = indexes_.at(position);
  return packages_ && index ? &packages_->contents[*index] : nullptr;
}

bool Draft::is_library(std::size_t position, const Row& row, const Catalog& catalog) const {
  const Row* own = catalog.find(names_[position]);
  if (own == nullptr) own = catalog.find_by_source(entries()[position].source);
  if (own == &row) return true;
  const PackageContents* contents = contents_at(position);
  if (contents == nullptr) return false;
  // Another library may share a name with it by chance. It stands in only if CMake's own module would take it.
  if (own != nullptr)
    return std::ranges::any_of(contents->names.modules,
                               [&](const FindModule* module) { return row.is_called(module->name); });
  return std::ranges::any_of(contents->names.all, [&](const std::string& name) { return row.is_called(name); });
}

const Entry* Draft::declared_below(const Row& row) const {
  for (const Node& node : graph_.nodes) {
    for (const Edge& edge : node.edges) {
      const Node& to = graph_.nodes[edge.to];
      const bool is_it = row.is_called(to.name) || (row.source && to.origin == origin_of(*row.source));
      if (is_it && !edge.entry->tool && !is_local(edge.entry->source) && !to.direct) return edge.entry;
    }
  }
  return nullptr;
}

std::vector<std::size_t> Draft::needs_of(std::size_t position, bool only_required) const {
  std::vector<std::size_t> positions;
  const Strings written = entries()[position].overlay.needs.value_or(Strings{});
  const std::optional<std::size_t> own = indexes_[position];
  const Strings found = packages_ && own ? packages_->needs_of(*own, only_required) : Strings{};
  for (std::size_t other = 0; other < names_.size(); ++other) {
    const std::optional<std::size_t> index = indexes_[other];
    const bool is_found = packages_ && index && std::ranges::count(found, packages_->plans[*index].name) > 0;
    if (is_found || std::ranges::count(written, names_[other]) > 0) positions.push_back(other);
  }
  return positions;
}

std::vector<std::size_t> Draft::required_by_other_members() const {
  if (!packages_) return {};
  std::set<std::string> own_entries;  // by where they are written
  for (const Entry& entry : entries()) own_entries.insert(entry.where.str());
  // These are the packages that would be there without any of those.
  const std::set<std::string> others = names_below(graph_, graph_.roots, [&](const Edge& edge) {
    return graph_.nodes[edge.to].package->folder != package_.folder && !own_entries.contains(edge.entry->where.str());
  });
  Strings required;
  for (std::size_t index = 0; index < packages_->plans.size(); ++index) {
    if (others.contains(packages_->plans[index].name)) add_unique(required, packages_->needs_of(index, true));
  }
  std::erase_if(required, [&](const std::string& name) { return others.contains(name); });
  std::vector<std::size_t> positions;
  for (std::size_t position = 0; position < indexes_.size(); ++position) {
    const std::optional<std::size_t> index = indexes_[position];
    if (index && std::ranges::count(required, packages_->plans[*index].name) > 0) positions.push_back(position);
  }
  return positions;
}

std::optional<std::size_t> Draft::position_that_answers(const BuildLookup& lookup) const {
  for (std::size_t position = 0; position < names_.size(); ++position) {
    if (const PackageContents* contents = contents_at(position); contents != nullptr && answers(*contents, lookup))
      return position;
  }
  return std::nullopt;
}

bool Draft::is_answered(const BuildLookup& lookup) const {
  if (!packages_) return false;
  std::vector<Provider> providers = packages_->providers();
  const auto is_own = [&](const Node& node) { return node.package->folder == package_.folder; };
  // The graph is the whole workspace's, but a member's build has only what the member leads to.
  if (const auto member = std::ranges::find_if(graph_.nodes, is_own);
      root_.folder != package_.folder && member != graph_.nodes.end()) {
    const std::set<std::string> seen = names_below(graph_, member->edges, [&](const Edge& edge) {
      const bool is_own_entry = std::ranges::count(member->edges, edge.entry, &Edge::entry) > 0;
      return !edge.entry->tool && (is_own_entry || edge.entry->groups.empty());
    });
    std::erase_if(providers, [&](const Provider& provider) { return !seen.contains(provider.plan->name); });
  }
  return provider_for(lookup, providers) != nullptr;
}

}  // namespace stax
