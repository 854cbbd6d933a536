#include "resolve/conflicts.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "model/declarations.h"
#include "resolve/requirement.h"

namespace stax {
namespace {

constexpr std::size_t kPathsPerDigest = 3;

bool clash(const Graph& graph, const Declarations& declarations, NodeId left, NodeId right, const Policy& policy) {
  if (policy.versions != Policy::Versions::duplicate && graph.nodes[left].condition.meets(graph.nodes[right].condition))
    return true;
  std::set<std::string> tags;
  for (const Declaration& declaration : declarations.of(left)) tags.insert(declaration.edge->tag);
  tags.erase("");
  return std::ranges::any_of(declarations.of(right), [&](const Declaration& d) { return tags.contains(d.edge->tag); });
}

class Conflict {
 public:
  Conflict(const Graph& graph, const Declarations& declarations, std::vector<NodeId> versions)
      : graph_(graph), declarations_(declarations), versions_(std::move(versions)) {
    for (const NodeId id : versions_) {
      for (const Declaration& declaration : declarations.of(id)) {
        tags_.insert(declaration.edge->tag);
        has_written_digest_ = has_written_digest_ || pin_of(declaration.edge->entry->source).digest;
      }
    }
  }

  [[nodiscard]] Error error(const Manifest& root) const {
    std::string cause = fmt::format("conflict: {} resolves to {} different digests", subject(), versions_.size());
    for (const NodeId id : versions_) {
      const Node& node = graph_.nodes[id];
      const Pin pin = pin_of(node.source);
      cause += fmt::format("\n  {}{}", pin.commit.empty() ? "" : "commit ", pin.str());
      const auto& all = declarations_.of(id);
      for (std::size_t i = 0; i < std::min(all.size(), kPathsPerDigest); ++i)
        cause += "\n    from " + declarations_.path(all[i]);
      if (all.size() > kPathsPerDigest) cause += fmt::format("\n    and {} more", all.size() - kPathsPerDigest);
    }
    return {ErrorKind::unresolvable, cause, fixes(root)};
  }

 private:
  [[nodiscard]] const std::string& origin() const { return graph_.nodes[versions_.front()].origin; }
  [[nodiscard]] bool is_one_tag() const { return tags_.size() == 1 && !tags_.begin()->empty(); }
  [[nodiscard]] std::string subject() const { return origin() + (is_one_tag() ? ':' + *tags_.begin() : ""); }

  // The root's own digests yield to no other pin, so a new one works only if it agrees with them all.
  [[nodiscard]] bool can_pin(const Digest& digest, const Manifest& root) const {
    return std::ranges::none_of(root.entries, [&](const Entry& entry) {
      const auto written = pin_of(entry.source).digest;
      return written && written != digest && origin_of(entry.source) == origin();
    });
  }

  [[nodiscard]] std::string fixes(const Manifest& root) const {
    std::string pins;
    std::string overrides;
    for (const NodeId id : versions_) {
      const Node& node = graph_.nodes[id];
      match(
          node.source,
          [&](const Reference&) {
            // A pin that names a version would not reach the declarations of another.
            if (can_pin(node.digest, root)) pins += fmt::format("\n      - {}@{}", subject(), node.digest.str());
            overrides +=
                fmt::format("\n      {}: {}{}", origin(), node.tag.empty() ? "" : node.tag + '@', node.digest.str());
          },
          [](const LocalPath&) {},       // never in conflict
          [](const ProvidedSource&) {},  // likewise
          [&](const ArchiveSource& archive) { overrides += fmt::format("\n      {}: {}", origin(), archive.url); },
          [&](const GitSource& git) { overrides += fmt::format("\n      {}{}: {}", kGitPrefix, git.url, git.commit); });
    }
    std::string text = "choose one digest for everyone";
    const std::string file = root.file.filename().string();
    if (!pins.empty()) text += fmt::format("\n    add one of these lines to `packages` in {}:{}", file, pins);
    text += fmt::format("\n    {}add one of these lines to `overrides` in {}:{}", pins.empty() ? "" : "or ", file,
                        overrides);
    if (is_one_tag() && !has_written_digest_) {
      text += "\n    or take what the tag means now:\n      stax build --refresh-lock";
    }
    return text;
  }

  const Graph& graph_;
  const Declarations& declarations_;
  std::vector<NodeId> versions_;
  std::set<std::string> tags_;
  bool has_written_digest_ = false;
};

std::unordered_map<std::string_view, std::vector<NodeId>> nodes_by_origin(const Graph& graph) {
  std::unordered_map<std::string_view, std::vector<NodeId>> nodes;
  for (NodeId id = 0; id < graph.nodes.size(); ++id) nodes[graph.nodes[id].origin].push_back(id);
  return nodes;
}

Error exclusion(const Graph& graph, const Manifest& root, std::optional<NodeId> declarer, const Reference& excluded,
                NodeId found) {
  const Declarations declarations(graph);
  const auto path = [&](NodeId id) { return declarations.path(declarations.of(id).front()); };
  return {ErrorKind::unresolvable,
          fmt::format("{} conflicts with {}, and the graph has {}\n  from {}\n  from {}",
                      declarer ? graph.nodes[*declarer].key : "the project", excluded.str(), graph.nodes[found].key,
                      declarer ? path(*declarer) : root.file.string(), path(found)),
          excluded.selector.empty() ? "remove one of the two"
                                    : "remove one of the two, or choose another version in `overrides`"};
}

}  // namespace

void refuse_conflicts(const Graph& graph, const Manifest& root) {
  const auto by_origin = nodes_by_origin(graph);
  const Declarations declarations(graph);
  // Dependents first: resolving their conflict may take their dependencies' conflicts with it.
  for (NodeId id = graph.nodes.size(); id-- > 0;) {
    if (graph.nodes[id].package->is_local()) continue;
    std::vector<NodeId> clashing;
    std::ranges::copy_if(by_origin.at(graph.nodes[id].origin), std::back_inserter(clashing), [&](NodeId other) {
      return other == id || clash(graph, declarations, id, other, root.policy);
    });
    if (clashing.size() > 1) throw Conflict(graph, declarations, std::move(clashing)).error(root);
  }
}

void refuse_exclusions(const Graph& graph, const Manifest& root) {
  const auto by_origin = nodes_by_origin(graph);
  const auto check = [&](const Manifest& manifest, std::optional<NodeId> declarer, const PlatformCondition& condition) {
    for (const Reference& excluded : manifest.conflicts) {
      const auto candidates = by_origin.find(excluded.repository.str());
      for (const NodeId id : candidates != by_origin.end() ? candidates->second : std::vector<NodeId>()) {
        const Node& node = graph.nodes[id];
        if (id != declarer && names(excluded, *node.package, node.tag) && node.condition.meets(condition)) {
          throw exclusion(graph, root, declarer, excluded, id);
        }
      }
    }
  };
  check(root, std::nullopt, PlatformCondition::everywhere());
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    for (const Variant& variant : graph.nodes[id].package->variants)
      check(variant.manifest, id, graph.nodes[id].condition);
  }
}

}  // namespace stax
