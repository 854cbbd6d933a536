#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "commands.h"
#include "model/unknown_package.h"
#include "project/resolution.h"

namespace stax::tool {
namespace {

constexpr std::size_t kPathsShown = 50;
constexpr std::uint64_t kPathsCounted = 1'000'000'000'000;

// A dense graph has more paths than can be listed, but counting them is linear, and tells the search where not to go.
class PathFinder {
 public:
  PathFinder(const Graph& graph, const std::string& name) : graph_(graph), name_(name) {
    for (const Node& node : graph.nodes) counts_.push_back(is_wanted(node) ? 1 : count_below(node.edges));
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

  [[nodiscard]] std::uint64_t count_below(const std::vector<Edge>& edges) const {
    std::uint64_t count = 0;
    for (const Edge* edge : distinct(edges)) count = std::min(count + counts_[edge->to], kPathsCounted);
    return count;
  }

  void search(const std::vector<Edge>& edges, Strings& path) {
    for (const Edge* edge : distinct(edges)) {
      if (counts_[edge->to] == 0 || paths.size() == kPathsShown) continue;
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
  std::vector<std::uint64_t> counts_;
};

int run_why(const std::string& name, Invocation& invocation) {
  Project project(invocation.context, require_manifest("."));
  const Graph graph = resolve_project(project, {}).graph;
  const PathFinder found(graph, name);
  if (found.paths.empty()) throw unknown_package(name, graph);
  if (invocation.json) {
    invocation.terminal.print_verbatim(pretty_json({{"name", name}, {"paths", found.paths}, {"total", found.total}}));
    return 0;
  }
  std::string text;
  for (const Strings& path : found.paths) text += join(path, " -> ") + '\n';
  if (found.total > found.paths.size()) {
    text += fmt::format("and {}{} more\n", found.total == kPathsCounted ? "at least " : "",
                        found.total - found.paths.size());
  }
  invocation.terminal.print(text);
  return 0;
}

}  // namespace

void declare_why(CommandSpec& stax) {
  const auto name = std::make_shared<std::string>();
  stax.command("why", "Show the paths that lead to a package", "stax why zlib")
      .option("NAME", "", *name, "The package's name or repository")
      .required("NAME")
      .uses_registry()
      .reports()
      .runs([name](Invocation& invocation) { return run_why(*name, invocation); });
}

}  // namespace stax::tool
