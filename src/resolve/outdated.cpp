#include "resolve/outdated.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "base/text.h"
#include "model/yank.h"
#include "resolve/holds.h"
#include "resolve/resolver.h"
#include "resolve/version_catalog.h"

namespace stax {
namespace {

// What asks the server for the node's tag as it is now. Nothing if the node has no versions of its own.
std::optional<Source> by_tag(const Node& node) {
  return match<std::optional<Source>>(
      node.source,
      [&](const Reference& reference) { return Reference{.repository = reference.repository, .selector = node.tag}; },
      [](const LocalPath&) { return std::nullopt; }, [](const ArchiveSource&) { return std::nullopt; },
      [](const ProvidedSource&) { return std::nullopt; },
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

void note_newer(Outdated& row, NodeId id, const Version& now, const std::vector<TaggedVersion>& versions,
                const Holds& holds) {
  for (const TaggedVersion& one : versions) {
    if (one.yanked || one.version <= now || (!one.version.prerelease.empty() && now.prerelease.empty())) continue;
    row.newest = one.tag;
    row.held_back_by = holds.against(id, one.tag);
    if (row.held_back_by.empty()) row.fitting = one.tag;
  }
}

// Finds out whether what a version itself needs has room in the graph.
class Room {
 public:
  Room(const Package& root, PackageSource& source) : root_(root), source_(source) {}

  // One refresh shows that for most, and saves a search for each.
  [[nodiscard]] Strings reasons_against(const std::string& origin, const std::string& tag) {
    if (!refreshed_) refreshed_ = refresh();
    return refreshed_->contains({origin, tag}) ? Strings() : stax::reasons_against(root_, source_, origin, tag);
  }

 private:
  using Tags = std::set<std::pair<std::string, std::string>>;

  [[nodiscard]] Tags refresh() const try {
    Tags tags;
    const Graph graph = resolve(root_, {}, source_, {.refresh_all = true});
    for (const Node& node : graph.nodes) tags.emplace(node.origin, node.tag);
    return tags;
  } catch (const Error&) {
    return {};
  }

  const Package& root_;
  PackageSource& source_;
  std::optional<Tags> refreshed_;
};

// Only a registry has yanks.
bool can_be_yanked(const Node& node) {
  return has_tags(node.source) && node.package->commit.empty() && !node.tag.empty();
}

bool is_yanked(const Node& node, PackageSource& source) {
  return can_be_yanked(node) && yanked_among(source.tags(node.source)).contains(node.tag);
}

// Gives the packages that have versions to compare, each as its tag stands now.
std::vector<std::pair<NodeId, Source>> announce(const Graph& graph, std::string_view only, PackageSource& source,
                                                std::vector<Uncompared>& uncompared) {
  std::vector<std::pair<NodeId, Source>> fetched;
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const Node& node = graph.nodes[id];
    if (!only.empty() && node.name != only && node.origin != only) continue;
    if (!is_local(node.source) && !is_provided(node.source) && !has_tags(node.source))
      uncompared.push_back({node.name, "an archive has no list of versions"});
    const auto tagged = by_tag(node);
    if (!tagged) continue;
    fetched.emplace_back(id, *tagged);
    source.expect_tags(*tagged);
    if (!node.tag.empty()) source.expect(*tagged);
  }
  return fetched;
}

}  // namespace

std::string Outdated::why_held_back() const {
  return held_back_by.empty()
             ? ""
             : fmt::format("{} is held back from {}:\n  {}\n", name, newest, join(held_back_by, "\n  "));
}

Comparison find_outdated(const Graph& graph, const Package& root, PackageSource& source, std::string_view only) {
  Comparison found;
  const auto fetched = announce(graph, only, source, found.uncompared);
  const Holds holds(graph, root.manifest());
  Room room(root, source);
  for (const auto& [id, tagged] : fetched) {
    const Node& node = graph.nodes[id];
    Outdated row{.name = node.name, .key = node.key, .locked = node.tag.empty() ? node.version() : node.tag};
    row.fitting = row.newest = row.locked;
    row.moved_to = where_the_tag_moved(node, tagged, source);
    row.is_yanked = is_yanked(node, source);
    if (const auto now = series_version_of(tagged, series_version_of(tagged, node.tag) ? node.tag : node.version())) {
      note_newer(row, id, now->version, versions_in_series(tagged, source.tags(tagged), now->prefix), holds);
      if (row.fitting != row.locked && now->prefix.empty())
        add_unique(row.held_back_by, room.reasons_against(node.origin, row.fitting));
    } else {
      found.uncompared.push_back(
          {node.name, row.locked.empty() ? "it has no version" : fmt::format("'{}' is not a version", row.locked)});
    }
    if (row.newest != row.locked || !row.moved_to.empty() || row.is_yanked) found.outdated.push_back(std::move(row));
  }
  return found;
}

Strings warnings_of_yanks(const Graph& graph, PackageSource& source) {
  for (const Node& node : graph.nodes) {
    if (can_be_yanked(node)) source.expect_tags(node.source);
  }
  Strings warnings;
  Strings unknown;
  std::string reason;
  for (const Node& node : graph.nodes) {
    try {
      if (is_yanked(node, source))
        warnings.push_back(fmt::format("{} is locked at {}, which its publisher has yanked", node.name, node.tag));
    } catch (const Error& error) {
      unknown.push_back(node.name);
      reason = error.cause();
    }
  }
  if (!unknown.empty())
    warnings.push_back(fmt::format("could not look for yanks of {}: {}", join(unknown, ", "), reason));
  return warnings;
}

}  // namespace stax
