#include <fmt/core.h>

#include "property.h"
#include "resolve/memory_source.h"
#include "resolve/ordering.h"
#include "resolve/requirement.h"

namespace stax {
namespace {

std::string any_selector() {
  const Strings selectors{"*", "*", "^1", "^1", ">=1.1", "<2", "~1.1", "^2", "1.1.0", "^1 || ^2"};
  return selectors[any_below(selectors.size())];
}

// Of the repositories after `from`, and now and then of any, which makes for cycles and choices that go back and forth.
std::string any_dependencies(std::size_t from, std::size_t repositories) {
  std::string yaml = fmt::format("priority: {}\npackages:\n", 1 + any_below(50));
  for (std::size_t count = from < repositories ? any_below(4) : 0; count > 0; --count) {
    const std::size_t to = any_below(30) == 0 ? any_below(repositories) : from + any_below(repositories - from);
    yaml += fmt::format("- 'p{}:{}'\n", to, any_selector());
  }
  return yaml;
}

void check_constraints(const Graph& graph, const std::vector<Edge>& edges, const Manifest& manifest,
                       bool may_be_outvoted) {
  RC_ASSERT(edges.size() == manifest.entries.size());
  for (const Edge& edge : edges) RC_ASSERT(may_be_outvoted || admits(edge.entry->source, graph.nodes[edge.to].tag));
}

void check_policy(const std::string& policy) {
  int resolved = 0;
  const auto property = [&] {
    const std::size_t repositories = 2 + any_below(6);
    MemorySource source;
    for (std::size_t i = 0; i < repositories; ++i) {
      for (const char* version : {"1.0.0", "1.1.0", "1.2.0", "2.0.0"}) {
        source.publish(fmt::format("p{}:{}", i, version), any_dependencies(i + 1, repositories));
      }
    }
    const Package root = MemorySource::project(
        fmt::format("policy: {{versions: {}}}\n{}- 'p0:*'\n", policy, any_dependencies(0, repositories)));
    Graph graph;
    try {
      graph = resolve(root, {}, source);
    } catch (const Error& error) {
      RC_ASSERT(error.kind() == ErrorKind::unresolvable || error.cause().starts_with("dependency cycle"));
      return;
    }
    ++resolved;
    RC_ASSERT(source.listings <= repositories);

    check_constraints(graph, graph.roots, root.manifest(), false);
    std::set<std::string> origins;
    std::set<std::string> keys;
    for (const Edge& edge : graph.roots) keys.insert(edge.key);
    for (const Node& node : graph.nodes) {
      check_constraints(graph, node.edges, node.package->manifest(), policy == "priority");
      RC_ASSERT(origins.insert(node.origin).second || policy == "duplicate");
      for (const Edge& edge : node.edges) keys.insert(edge.key);
    }
    RC_ASSERT(depth_first_order(graph).size() == graph.nodes.size());
    RC_ASSERT(keys.size() == graph.lock.packages.size());

    // Neither a newer version nor a second run moves anything, and neither needs a list of tags.
    source.publish("p0:3.0.0");
    source.listings = 0;
    for (const bool frozen : {false, true}) {
      const Graph again = resolve(root, graph.lock, source, {.locked_only = frozen});
      RC_ASSERT(again.lock.str() == graph.lock.str());
      RC_ASSERT(names_in(again) == names_in(graph));
    }
    RC_ASSERT(source.listings == 0U);
  };
  check_property(property, 1000);
  EXPECT_GT(resolved, 200 / kSlowdown) << "too few of the graphs resolve for this to mean much";
}

TEST(VersionProperty, HoldsWhenVersionsMustAgree) { check_policy("fail"); }
TEST(VersionProperty, HoldsWithDuplicates) { check_policy("duplicate"); }
TEST(VersionProperty, HoldsByPriority) { check_policy("priority"); }

}  // namespace
}  // namespace stax
