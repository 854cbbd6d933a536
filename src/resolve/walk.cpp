#include "resolve/walk.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "resolve/graph_limits.h"
#include "resolve/lock_builder.h"
#include "resolve/walk_stack.h"

namespace stax {
namespace {

// What is collected while a package's entries are followed.
struct Visit {
  Strings dependencies;    // lock keys
  std::size_t height = 1;  // of the longest path that starts with it
};

std::string alias_for(const Entry& entry, const Source& declared, const Package& package) {
  if (!entry.as.empty() || !is_local(entry.source)) return written_name(entry);
  if (const std::string& name = package.manifest().name; !name.empty()) return name;
  const fs::path folder = fs::path(origin_of(declared)).filename();
  return to_valid_name((folder == "." || folder == ".." ? package.folder.filename() : folder).string());
}

class Walk {
 public:
  Walk(const Package& root, const Activations& activations, const Pins& pins, PackageSource& source,
       const ResolveOptions& options)
      : root_(root), activations_(activations), pins_(pins), source_(source), options_(options) {
    uses_.reserve(activations.uses().size());
    for (const Use& use : activations.uses()) uses_.emplace(use.requirement->entry, &use);
  }

  WalkResult run() && {
    stack_.push_back({.place = {.package = &root_},
                      .identity = root_.folder.string(),
                      .key = ".",
                      .condition = PlatformCondition::everywhere()});
    Visit visit;
    graph_.roots = follow_entries(visit);
    lock_.write_into(graph_, pins_.lock());
    return std::move(result_);
  }

 private:
  std::vector<Edge> follow_entries(Visit& visit) {
    std::vector<Edge> edges;
    const Package& package = *stack_.back().place.package;
    const std::size_t likely = package.manifest().entries.size();
    edges.reserve(likely);
    visit.dependencies.reserve(likely);
    for (std::size_t variant = 0; variant < package.variants.size(); ++variant) {
      stack_.back().variant = variant;
      for (const Entry& entry : package.variants[variant].manifest.entries) {
        if (is_overfull()) return edges;
        Edge edge{.entry = &entry, .variant = variant};
        try {
          if (!(entry.peer ? follow_peer(edge, visit) : follow(edge, entry, declarer_at(stack_.size() - 1), visit)))
            continue;
          visit.height = std::max(visit.height, heights_[edge.to] + 1);
          edges.push_back(std::move(edge));
        } catch (const Error& error) {
          note_failure(error, entry);
        }
      }
    }
    return edges;
  }

  // A range that was led to a missing tag is not to blame, if some entry names that tag.
  void note_failure(const Error& error, const Entry& entry) {
    ++failures_;
    const std::string origin = error.kind() == ErrorKind::absent ? origin_of(entry.source) : "";
    if (result_.error && (origin.empty() || origin != misled_origin_ || has_range(entry.source))) return;
    result_.error = error;
    misled_origin_ = has_range(entry.source) ? origin : "";
  }

  // The walk goes on after an error, but a registry can offer new packages, or missing ones, for ever.
  [[nodiscard]] bool is_overfull() const {
    return result_.error && finished_.size() + stack_.size() + failures_ > kMaxCandidates;
  }

  // The package that an entry belongs to, as the way there has it.
  struct Declarer {
    Place place;
    PlatformCondition condition;
    Platform built_for;
  };

  [[nodiscard]] Declarer declarer_at(std::size_t depth) const {
    return {stack_[depth].place, stack_[depth].condition, stack_[depth].build().platform};
  }

  // The one for these builds, if there are several.
  [[nodiscard]] const Use* use_of(const Entry& entry, const PlatformCondition& condition) const {
    const Use* any = nullptr;
    for (auto [use, end] = uses_.equal_range(&entry); use != end; ++use) {
      if (use->second->requirement->condition == condition) return use->second;
      if (any == nullptr || use->second < any) any = use->second;
    }
    return any;
  }

  // Completes the edge from an entry, unless it leads nowhere.
  bool follow(Edge& edge, const Entry& entry, const Declarer& declarer, Visit& visit) {
    std::optional<Decision> decision;
    Frame frame{.entry = edge.entry,
                .key = lock_key(entry.source),
                .condition = declarer.condition.through(entry, declarer.built_for)};
    const bool on_host = frame.condition.only_on_host();
    try {
      const Source declared = declarer.place.locate(entry);
      edge.key = frame.key = lock_key(declared);
      visit.dependencies.push_back(edge.key);
      if (const Override* rule = pins_.override_of(declared)) result_.overrides_used.insert(rule);
      if (pins_.is_known_absent(entry, declared)) return note_absence(entry, declared);

      const Use* use = use_of(entry, frame.condition);
      decision = pins_.decide(entry, declared, frame.condition, use != nullptr ? use->choice : std::nullopt);
      if (options_.locked_only && (!decision->is_locked || has_range(decision->source))) {
        graph_.unlocked.insert_or_assign(edge.key, lock_entry_for(*decision));
        return false;
      }
      if (has_range(decision->source)) throw no_version(decision->source);
      frame.place = load(entry, *decision, declarer.place, root_, source_);
      edge.alias = alias_for(*edge.entry, declared, *frame.place.package);
    } catch (const Error& error) {
      return forgive_if_optional(error, entry, frame.key);
    }
    warn_of_displaced_digest(entry, *decision);
    edge.tag = decision->tag;
    if (const Override* rule = decision->overridden_by; rule != nullptr && !rule->implied)
      edge.overridden_to = lock_key(rule->replacement);
    edge.to = enter(std::move(frame), edge.tag);
    lock_.add(
        edge.key,
        {.entry = lock_entry_for(*decision), .node = edge.to, .on_host = on_host, .was_locked = decision->is_locked});
    return true;
  }

  // If its tags cannot be listed, that is the error.
  [[nodiscard]] Error no_version(const Source& source) const {
    return {ErrorKind::unresolvable, fmt::format("no version of {} fits\n  {}", origin_of(source),
                                                 list_versions(versions_among(source, source_.tags(source))))};
  }

  // A peer is whatever the nearest ancestor that declares its repository has: on this path, or else on another.
  bool follow_peer(Edge& edge, Visit& visit) {
    const Entry& peer = *edge.entry;
    const Frame& own = stack_.back();
    const Source wanted = own.place.locate(peer);
    const std::string origin = origin_of(wanted);
    const Use* use = use_of(peer, own.condition.through(peer, own.build().platform));
    if (use != nullptr && activations_.is_peer_of_ancestor(*use)) return false;  // which needs no edge
    for (std::size_t depth = stack_.size() - 1; depth-- > 0;) {
      if (const Entry* entry = stack_[depth].supplier(origin, peer.tool))
        return follow_supplier(edge, wanted, *entry, declarer_at(depth), visit);
    }
    const Use* supplier = use != nullptr ? activations_.supplier_of(*use) : nullptr;
    if (supplier == nullptr) return unmet_peer(peer, wanted, "neither the root nor an ancestor supplies it");
    const Requirement& offered = *supplier->requirement;
    // A lock from a stax that looked along one path only lacks this dependency, and is not stale for that.
    const LockEntry* locked = pins_.locked(own.key, own.condition.only_on_host());
    const bool is_unlisted =
        locked != nullptr && std::ranges::count(locked->dependencies, lock_key(offered.declared)) == 0;
    Visit unlisted;
    return follow_supplier(edge, wanted, *offered.entry, {offered.by->place, offered.by->condition, {}},
                           is_unlisted ? unlisted : visit);
  }

  bool follow_supplier(Edge& edge, const Source& wanted, const Entry& entry, const Declarer& declarer, Visit& visit) {
    const Entry& peer = *edge.entry;
    if (!follow(edge, entry, declarer, visit)) return unmet_peer(peer, wanted, "what was to supply it is not there");
    const Node& supplied = graph_.nodes[edge.to];
    if (pins_.override_of(wanted) != nullptr || names(wanted, *supplied.package, supplied.tag)) return true;
    const Use* use = use_of(entry, declarer.condition.through(entry, declarer.built_for));
    const Requirement* way = use != nullptr ? use->requirement->by->reached_by : nullptr;
    return unmet_peer(peer, wanted,
                      fmt::format("{} supplies {}", way == nullptr ? "the root" : lock_key(way->declared),
                                  supplied.version().empty() ? supplied.digest.str() : supplied.version()),
                      fmt::format("change {} at {} to a version that fits", edge.key, entry.where.str()));
  }

  bool unmet_peer(const Entry& peer, const Source& wanted, const std::string& reason,
                  const std::string& next_step = {}) {
    if (peer.optional) return false;
    const std::string key = lock_key(wanted);
    const std::string cause =
        fmt::format("the peer {} is not met: {}\n  {}", key, reason, how_it_was_reached(stack_, peer, key));
    if (options_.strict_peers)
      throw Error(ErrorKind::unresolvable, cause,
                  next_step.empty() ? fmt::format("add '{}' to `packages`", key) : next_step);
    graph_.warnings.push_back(cause);
    return false;
  }

  bool forgive_if_optional(const Error& error, const Entry& entry, const std::string& key) {
    const LockEntry* locked = pins_.locked(key);
    const bool was_there = locked != nullptr && locked->digest;
    if (error.kind() == ErrorKind::absent && entry.optional && !was_there) return note_absence(entry, entry.source);
    const Override* rule = pins_.override_of(entry.source);
    const bool may_be_typo = error.kind() == ErrorKind::absent && !was_there && rule == nullptr;
    const Error located =
        (may_be_typo ? with_versions(error, entry.source) : error).within(how_it_was_reached(stack_, entry, key));
    throw rule != nullptr ? located.within("overridden at " + rule->where.str()) : Error(located);
  }

  [[nodiscard]] Error with_versions(const Error& error, const Source& source) const try {
    if (!has_tags(source) || tag_of(source).empty() || !pin_of(source).empty()) return error;
    const auto versions = versions_among(source, source_.tags(source));
    if (versions.empty()) return error;
    return {error.kind(), error.cause() + "\n  " + list_versions(versions), "name a tag that it has"};
  } catch (const Error&) {
    return error;
  }

  bool note_absence(const Entry& entry, const Source& declared) {
    const std::string key = lock_key(declared);
    const Decision decision{.asked = declared, .source = declared, .overridden_by = pins_.override_of(declared)};
    if (options_.locked_only && pins_.locked(key) == nullptr) graph_.unlocked.emplace(key, LockEntry{});
    if (!lock_.has(key) && graph_.lock.packages.emplace(key, lock_entry_for(decision)).second) {
      graph_.warnings.push_back(
          fmt::format("the optional {} is absent; `stax build --refresh-lock` asks for it again\n  {}", key,
                      how_it_was_reached(stack_, entry, key)));
    }
    return false;
  }

  NodeId enter(Frame frame, const std::string& tag) {
    const Package& package = *frame.place.package;
    const std::string origin = origin_of(frame.place.source);
    frame.identity = package.is_local() ? package.folder.string() : origin + '@' + package.digest->str();
    if (const auto known = finished_.find(frame.identity); known != finished_.end()) {
      if (stack_.size() - 1 + heights_[known->second] > kMaxLevel) throw too_deep(frame.key, known->second);
      return known->second;
    }
    refuse_to_enter(frame);

    stack_.push_back(std::move(frame));
    Visit visit;
    std::vector<Edge> edges = follow_entries(visit);
    frame = std::move(stack_.back());
    stack_.pop_back();

    const NodeId id = graph_.nodes.size();
    graph_.nodes.push_back({.origin = origin,
                            .source = frame.place.source,
                            .package = &package,
                            .digest = package.is_local() ? digest_of_local(visit.dependencies) : *package.digest,
                            .key = frame.key,
                            .tag = tag,
                            .edges = std::move(edges)});
    lock_.add_node(std::move(visit.dependencies));
    heights_.push_back(visit.height);
    return finished_[std::move(frame.identity)] = id;
  }

  void refuse_to_enter(const Frame& frame) const {
    if (const auto start = std::ranges::find(stack_, frame.identity, &Frame::identity); start != stack_.end()) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("dependency cycle: {}\n  {}",
                              spell(stack_, static_cast<std::size_t>(start - stack_.begin()), frame.key),
                              how_it_was_reached(stack_, *frame.entry, frame.key)),
                  "remove one of these dependencies");
    }
    if (stack_.size() > kMaxLevel) throw too_deep(frame.key, {});
    if (finished_.size() + stack_.size() > kMaxCandidates) throw too_many_packages();
  }

  void warn_of_displaced_digest(const Entry& entry, const Decision& decision) {
    if (decision.pinned_by == nullptr) return;
    const Pin written = pin_of(entry.source);
    if (written.empty() || written.matches(pin_of(decision.source))) return;
    graph_.warnings.push_back(fmt::format("{}: the pin {} displaces {}, which {} asks for",
                                          decision.pinned_by->where.str(), lock_key(decision.source),
                                          lock_key(entry.source), stack_.back().key));
  }

  // The path goes on from `key` through `below`, a finished package, down its longest chain.
  [[nodiscard]] Error too_deep(const std::string& key, std::optional<NodeId> below) const {
    std::string chain = spell(stack_, 1, key);
    for (std::size_t level = stack_.size(); below && level <= kMaxLevel; ++level) {
      const auto height = [&](const Edge& edge) { return heights_[edge.to]; };
      const Edge& deepest = *std::ranges::max_element(graph_.nodes[*below].edges, {}, height);
      chain += " -> " + deepest.key;
      below = deepest.to;
    }
    return {ErrorKind::invalid_input,
            fmt::format("dependencies reach level {}, past the limit of {} levels: {}\n  declared at {}", kMaxLevel + 1,
                        kMaxLevel, chain, stack_[1].entry->where.str()),
            "shorten this chain"};
  }

  const Package& root_;
  const Activations& activations_;
  const Pins& pins_;
  PackageSource& source_;
  const ResolveOptions& options_;
  std::unordered_multimap<const Entry*, const Use*> uses_;
  WalkResult result_;
  LockBuilder lock_;
  Graph& graph_ = result_.graph;
  WalkStack stack_;
  std::vector<std::size_t> heights_;  // beside graph_.nodes
  std::unordered_map<std::string, NodeId> finished_;
  std::size_t failures_ = 0;
  std::string misled_origin_;
};

}  // namespace

WalkResult walk(const Package& root, const Activations& activations, const Pins& pins, PackageSource& source,
                const ResolveOptions& options) {
  return Walk(root, activations, pins, source, options).run();
}

}  // namespace stax
