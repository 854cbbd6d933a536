#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"
#include "model/unknown_package.h"
#include "project/needs_graph.h"
#include "project/resolution.h"
#include "resolve/holds.h"
#include "resolve/outdated.h"

namespace stax::tool {
namespace {

constexpr std::size_t kPathsShown = 50;
constexpr std::uint64_t kPathsCounted = 1'000'000'000'000;

// A dense graph has more paths than can be listed, but counting them is linear, and tells the search where not to go.
class PathFinder {
 public:
  PathFinder(const Graph& graph, const std::string& name) : graph_(graph), name_(name), counts_(graph.nodes.size()) {
    // Declared edges lead to earlier nodes, so in this order only needs make it recurse.
    for (NodeId id = 0; id < graph.nodes.size(); ++id) static_cast<void>(count_from(id));
    total = count_below(graph.roots);
    Strings path;
    search(graph.roots, path);
  }

  std::vector<Strings> paths;
  std::uint64_t total = 0;

 private:
  [[nodiscard]] bool is_wanted(const Node& node) const { return node.name == name_ || node.origin == name_; }

  // Several platforms of one package may declare the same dependency.
  static std::vector<const Edge*> distinct(const std::vector<Edge>& edges) {
    std::vector<const Edge*> some;
    std::set<std::string_view> keys;
    for (const Edge& edge : edges) {
      if (keys.insert(edge.key).second) some.push_back(&edge);
    }
    return some;
  }

  [[nodiscard]] std::uint64_t count_from(NodeId id) {
    if (!counts_[id]) {
      counts_[id] = 0;  // Edges for different platforms may form a cycle.
      counts_[id] = is_wanted(graph_.nodes[id]) ? 1 : count_below(graph_.nodes[id].edges);
    }
    return counts_[id].value_or(0);
  }

  [[nodiscard]] std::uint64_t count_below(const std::vector<Edge>& edges) {
    std::uint64_t count = 0;
    for (const Edge* edge : distinct(edges)) count = std::min(count + count_from(edge->to), kPathsCounted);
    return count;
  }

  void search(const std::vector<Edge>& edges, Strings& path) {
    for (const Edge* edge : distinct(edges)) {
      if (counts_[edge->to] == 0 || paths.size() == kPathsShown || path.size() > graph_.nodes.size()) continue;
      path.push_back(edge->key);
      if (is_wanted(graph_.nodes[edge->to])) {
        paths.push_back(path);
      } else {
        search(graph_.nodes[edge->to].edges, path);
      }
      path.pop_back();
    }
  }

  const Graph& graph_;
  const std::string& name_;
  std::vector<std::optional<std::uint64_t>> counts_;
};

struct WhyArguments {
  std::string name;
  bool newer = false;
};

struct HeldBack {
  std::string text;
  Strings reasons;
};

HeldBack by_declarations(const std::string& name, const Graph& graph, const Project& project) {
  HeldBack held;
  const Holds holds(graph, project.root().manifest());
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const Node& node = graph.nodes[id];
    const auto ceiling = node.name == name || node.origin == name ? holds.ceiling_of(id) : std::nullopt;
    if (!ceiling) continue;
    held.text += fmt::format("{} stays below {}:\n  {}\n", node.name, ceiling->version, join(ceiling->reasons, "\n  "));
    add_unique(held.reasons, ceiling->reasons);
  }
  return held;
}

HeldBack from_newer_versions(const std::string& name, const Graph& graph, Project& project) {
  HeldBack held;
  const Comparison comparison = find_outdated(graph, project.root(), project.source(), name);
  for (const Outdated& one : comparison.outdated) {
    held.text += one.why_held_back();
    add_unique(held.reasons, one.held_back_by);
    if (one.held_back_by.empty() && one.newest != one.locked)
      held.text += fmt::format("no constraint keeps {} from {}\n", one.name, one.newest);
  }
  for (const auto& [package, reason] : comparison.uncompared)
    held.text += fmt::format("could not compare {}: {}\n", package, reason);
  if (held.text.empty()) held.text = name + " has no newer version\n";
  return held;
}

int run_why(const WhyArguments& arguments, Invocation& invocation) {
  const std::string& name = arguments.name;
  Project project(invocation.context, require_manifest("."));
  const Graph graph = resolve_project(project, {}).graph;
  const Graph shown = with_needs(graph, find_needs(project, graph));
  const PathFinder found(shown, name);
  if (found.paths.empty()) throw unknown_package(name, graph);
  const HeldBack held =
      arguments.newer ? from_newer_versions(name, graph, project) : by_declarations(name, graph, project);
  if (invocation.json) {
    invocation.terminal.print_verbatim(
        pretty_json({{"name", name}, {"paths", found.paths}, {"total", found.total}, {"heldBackBy", held.reasons}}));
    return 0;
  }
  std::string text;
  for (const Strings& path : found.paths) text += join(path, " -> ") + '\n';
  if (found.total > found.paths.size()) {
    text += fmt::format("and {}{} more\n", found.total == kPathsCounted ? "at least " : "",
                        found.total - found.paths.size());
  }
  invocation.terminal.print(text);
  if (!held.text.empty()) invocation.terminal.status(trim(held.text));
  return 0;
}

}  // namespace

void declare_why(CommandSpec& stax) {
  const auto arguments = std::make_shared<WhyArguments>();
  stax.command("why", "Show the paths that lead to a package, and what holds it back", "stax why zlib")
      .option("NAME", "", arguments->name, "The package's name or repository")
      .required("NAME")
      .flag("--newer", arguments->newer, "Ask for its newer versions, and say why they are not taken")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_why(*arguments, invocation); });
}

}  // namespace stax::tool
