#include "audit/package_changes.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <ranges>

#include "model/lock_entries.h"

namespace stax {
namespace {

// What a lock alone says of a version.
struct LockedPin {
  Source source;
  std::string tag;
  std::set<std::string> keys;
};

using PinsByDigest = std::map<Digest, LockedPin>;

std::string tag_in_force(const Source& source, const LockEntry& entry) {
  if (!entry.resolved.empty()) return entry.resolved;
  const auto decider = entry.pinned_by.empty() ? std::nullopt : source_of_key(entry.pinned_by);
  return tag_of(decider.value_or(source));
}

std::map<std::string, PinsByDigest> pins_by_origin(const Lock& lock) {
  std::map<std::string, PinsByDigest> pins;
  for (const auto& [key, entry] : entries_of(lock)) {
    auto source = source_of_key(entry.overridden_to.empty() ? key : entry.overridden_to);
    if (!source || !entry.digest || is_local(*source) || is_provided(*source)) continue;
    set_pin(*source, {entry.digest, entry.commit});
    const std::string tag = tag_in_force(*source, entry);
    if (!tag.empty()) set_tag(*source, tag);
    LockedPin& pin = pins[origin_of(*source)].try_emplace(*entry.digest, LockedPin{*source, tag}).first->second;
    // "1.2.3" says more than "1.2" or "latest", if they are the same.
    if (version_in_label(tag) > version_in_label(pin.tag)) pin.tag = tag;
    pin.keys.insert(key);
  }
  return pins;
}

bool are_same_pins(const PinsByDigest& one, const PinsByDigest& other) {
  return std::ranges::equal(
      one, other, [](const auto& a, const auto& b) { return a.first == b.first && a.second.tag == b.second.tag; });
}

class VersionReader {
 public:
  VersionReader(const Graph& graph, PackageSource& source, Reporter& reporter)
      : graph_(graph), source_(source), reporter_(reporter) {}

  [[nodiscard]] std::vector<LockedVersion> read_all(const PinsByDigest& pins) const {
    std::vector<LockedVersion> versions;
    for (const auto& [digest, pin] : pins) versions.push_back(read(digest, pin));
    std::ranges::stable_sort(versions, {}, [](const LockedVersion& one) { return version_in_label(one.version); });
    return versions;
  }

  [[nodiscard]] std::string name_of(const Source& source) const {
    const auto node = std::ranges::find(graph_.nodes, origin_of(source), &Node::origin);
    return node != graph_.nodes.end() ? node->name : written_name({.source = source});
  }

 private:
  [[nodiscard]] const Package* fetch_if_there(const LockedPin& pin) const try {
    return &source_.fetch(pin.source);
  } catch (const Error& error) {
    reporter_.warning(
        fmt::format("the summary has only what the lock says of {}: {}", *pin.keys.begin(), error.cause()));
    return nullptr;
  }

  [[nodiscard]] LockedVersion read(const Digest& digest, const LockedPin& pin) const {
    const Package unread{.digest = digest, .commit = pin_of(pin.source).commit, .variants = {{}}};
    const Package* package = fetch_if_there(pin);
    Node node{.name = name_of(pin.source),
              .source = pin.source,
              .package = package != nullptr ? package : &unread,
              .digest = digest,
              .tag = pin.tag};
    // An entry may state the version of a commit or an archive, and the lock does not keep that.
    for (const Node& declared : graph_.nodes) {
      if (declared.digest != digest || !pin.keys.contains(declared.key)) continue;
      node.name = declared.name;
      node.label = declared.label;
      if (std::holds_alternative<ArchiveSource>(pin.source)) node.tag = declared.tag;
    }
    const std::string& annotated = node.package->manifest().source_url;
    const auto repository = match<std::string>(
        pin.source, [&](const Reference&) { return annotated; }, [](const GitSource& git) { return git.url; },
        [&](const ArchiveSource& archive) { return archive.repository().empty() ? annotated : archive.repository(); },
        [](const LocalPath&) { return ""; }, [](const ProvidedSource&) { return ""; });
    LockedVersion locked{.name = node.name,
                         .source = pin.source,
                         .version = version_in_label(node.tag) ? node.tag : node.version(),
                         .pin = unread.commit.empty() ? digest.hex() : unread.commit,
                         .repository = repository,
                         .keys = pin.keys,
                         .upstream = upstream_of(node)};
    if (package == nullptr && !locked.upstream.gap.empty()) locked.upstream.gap = "it could not be fetched";
    return locked;
  }

  const Graph& graph_;
  PackageSource& source_;
  Reporter& reporter_;
};

std::vector<const LockedVersion*> only_in(const std::vector<LockedVersion>& side,
                                          const std::vector<LockedVersion>& other) {
  std::vector<const LockedVersion*> versions;
  for (const LockedVersion& version : side) {
    if (std::ranges::none_of(other, [&](const LockedVersion& one) { return one.is_same_as(version); }))
      versions.push_back(&version);
  }
  return versions;
}

bool share_a_key(const LockedVersion& one, const LockedVersion& other) {
  return std::ranges::any_of(one.keys, [&](const std::string& key) { return other.keys.contains(key); });
}

}  // namespace

std::optional<Version> version_in_label(const std::string& label) {
  const auto version = Version::parse(label);
  return version ? version : Version::parse(plain_version(label));
}

std::vector<Move> PackageChange::moves() const {
  std::vector<const LockedVersion*> arrived = only_in(after, before);
  std::vector<Move> all;
  for (const LockedVersion* from : only_in(before, after)) {
    // A declaration that both locks have tells where a version went, even if that one was there already.
    const auto to = std::ranges::find_if(after, [&](const LockedVersion& one) { return share_a_key(*from, one); });
    all.push_back({from, to == after.end() ? nullptr : &*to});
    std::erase(arrived, all.back().to);
  }
  for (Move& move : all | std::views::reverse) {
    if (move.to != nullptr || arrived.empty()) continue;
    move.to = arrived.back();
    arrived.pop_back();
  }
  for (const LockedVersion* to : arrived) all.push_back({nullptr, to});
  return all;
}

std::vector<PackageChange> package_changes(const Lock& before, const Lock& after, const Graph& graph,
                                           PackageSource& source, Reporter& reporter) {
  std::map<std::string, std::pair<PinsByDigest, PinsByDigest>> sides;
  for (auto& [origin, pins] : pins_by_origin(before)) sides[origin].first = std::move(pins);
  for (auto& [origin, pins] : pins_by_origin(after)) sides[origin].second = std::move(pins);
  std::erase_if(sides, [](const auto& both) { return are_same_pins(both.second.first, both.second.second); });
  for (const auto& [old_pins, new_pins] : sides | std::views::values) {
    for (const LockedPin& pin : old_pins | std::views::values) source.expect(pin.source);
  }

  const VersionReader reader(graph, source, reporter);
  std::vector<PackageChange> changes;
  for (const auto& [old_pins, new_pins] : sides | std::views::values) {
    PackageChange change{.name = reader.name_of((new_pins.empty() ? old_pins : new_pins).begin()->second.source),
                         .before = reader.read_all(old_pins),
                         .after = reader.read_all(new_pins)};
    if (!change.moves().empty()) changes.push_back(std::move(change));
  }
  std::ranges::stable_sort(changes, {}, &PackageChange::name);
  return changes;
}

}  // namespace stax
