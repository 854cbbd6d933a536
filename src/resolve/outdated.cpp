#include "resolve/outdated.h"

#include <stax/error.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "model/declarations.h"
#include "resolve/requirement.h"
#include "resolve/version_catalog.h"

namespace stax {
namespace {

// What asks the server for the node's tag as it is now. Nothing if the node has no versions of its own.
std::optional<Source> by_tag(const Node& node) {
  return match<std::optional<Source>>(
      node.source,
      [&](const Reference& reference) { return Reference{.repository = reference.repository, .selector = node.tag}; },
      [](const LocalPath&) { return std::nullopt; },
      [&](const GitSource& git) {
        return git.subfolder.empty() ? std::optional(GitSource{.url = git.url, .rev = node.tag}) : std::nullopt;
      });
}

std::string where_the_tag_moved(const Node& node, const Source& tagged, PackageSource& source) {
  if (node.tag.empty()) return {};
  try {
    const Package& now = source.fetch(tagged);
    if (now.digest == node.digest) return {};
    return now.pin().str();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::absent) throw;
    return "gone";
  }
}

bool is_admitted(const std::string& tag, const std::vector<Declaration>& declarations, const Manifest& root) {
  return std::ranges::all_of(declarations, [&](const Declaration& declaration) {
    const Source& declared = declaration.edge->entry->source;
    const auto rule = std::ranges::find(root.overrides, origin_of(declared), &Override::origin);
    const Source& asked = rule != root.overrides.end() ? rule->replacement : declared;
    return !selector_of(asked).empty() && admits(asked, tag);
  });
}

}  // namespace

std::vector<Outdated> find_outdated(const Graph& graph, const Manifest& root, PackageSource& source) {
  std::vector<std::pair<NodeId, Source>> fetched;
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const Node& node = graph.nodes[id];
    const auto tagged = by_tag(node);
    if (!tagged) continue;
    fetched.emplace_back(id, *tagged);
    source.expect_tags(*tagged);
    if (!node.tag.empty()) source.expect(*tagged);
  }

  const Declarations declarations(graph);
  std::vector<Outdated> found;
  for (const auto& [id, tagged] : fetched) {
    const Node& node = graph.nodes[id];
    Outdated row{.name = node.name, .key = node.key, .locked = node.tag.empty() ? node.version() : node.tag};
    row.fitting = row.newest = row.locked;
    row.moved_to = where_the_tag_moved(node, tagged, source);
    const auto now = Version::parse(Version::parse(node.tag) ? node.tag : node.version());
    const auto versions = versions_among(source.tags(tagged));
    for (const TaggedVersion& one : versions) {
      if (!now || one.yanked || one.version <= *now || (!one.version.prerelease.empty() && now->prerelease.empty()))
        continue;
      row.newest = one.tag;
      if (is_admitted(one.tag, declarations.of(id), root)) row.fitting = one.tag;
    }
    if (row.newest != row.locked || !row.moved_to.empty()) found.push_back(std::move(row));
  }
  return found;
}

}  // namespace stax
