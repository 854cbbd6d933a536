#include "resolve/walk.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "base/text.h"
#include "resolve/graph_limits.h"

namespace stax {
namespace {

namespace fs = std::filesystem;

// A package on the path from the root to where the walk stands.
struct Frame {
  const Package* package = nullptr;
  std::string identity;
  const Entry* entry = nullptr;  // the one that led here
  std::string key;
  fs::path base;  // its folder, relative to the lock
  Reach reach;    // along this path alone
};

// What is remembered of a finished package, so that reaching it again costs nothing.
struct Visit {
  Strings dependencies;    // lock keys
  std::size_t height = 1;  // of the longest path that starts with it
};

std::string own_name(const Package& package, const fs::path& base) {
  const std::string& name = package.variants.front().manifest.name;
  const fs::path folder = fs::path(path_key(base)).filename();
  const bool is_named = folder != "." && folder != "..";
  return name.empty() ? to_valid_name((is_named ? folder : package.folder.filename()).string()) : name;
}

class Walk {
 public:
  Walk(const Package& root, const Lock& lock, const Pins& pins, PackageSource& source, const ResolveOptions& options)
      : root_(root), lock_(lock), pins_(pins), source_(source), options_(options) {}

  Graph run() && {
    path_.push_back({.package = &root_, .identity = root_.folder.string(), .key = ".", .reach = Reach::everywhere()});
    Visit visit;
    graph_.roots = follow_entries(visit);
    return std::move(graph_);
  }

 private:
  std::vector<Edge> follow_entries(Visit& visit) {
    std::vector<Edge> edges;
    std::set<std::string> listed;
    const Package& package = *path_.back().package;
    for (std::size_t variant = 0; variant < package.variants.size(); ++variant) {
      for (const Entry& entry : package.variants[variant].manifest.entries) {
        Edge edge{.entry = &entry, .variant = variant, .key = lock_key(entry.source, path_.back().base)};
        if (listed.insert(edge.key).second) visit.dependencies.push_back(edge.key);
        if (!follow(edge, path_.back().reach.through(entry, package.variants[variant].platform))) continue;
        visit.height = std::max(visit.height, visits_[edge.to].height + 1);
        edges.push_back(std::move(edge));
      }
    }
    return edges;
  }

  // Completes the edge, unless it leads nowhere.
  bool follow(Edge& edge, Reach reach) {
    const Entry& entry = *edge.entry;
    const Decision decision = pins_.decide(entry, edge.key, reach);
    LockEntry locked = lock_entry_for(decision);
    if (options_.locked_only && !decision.is_locked) {
      graph_.lock.packages.insert_or_assign(edge.key, std::move(locked));
      return false;
    }
    if (path_.size() > kMaxLevel) throw too_deep(edge.key, {});
    warn_of_displaced_digest(entry, decision);

    Frame frame = load(edge, decision);
    frame.reach = std::move(reach);
    const bool names_itself = entry.as.empty() && std::holds_alternative<LocalPath>(entry.source);
    edge.alias = names_itself ? own_name(*frame.package, frame.base) : written_name(entry);
    edge.tag = decision.tag;
    edge.to = enter(std::move(frame), decision);

    const Node& node = graph_.nodes[edge.to];
    locked.digest = node.digest;
    locked.dependencies = visits_[edge.to].dependencies;
    for (const Variant& variant : node.package->variants) {
      if (variant.digest != node.package->digest) locked.platforms.emplace(variant.platform.str(), *variant.digest);
    }
    graph_.lock.packages.emplace(edge.key, std::move(locked));
    return true;
  }

  Frame load(const Edge& edge, const Decision& decision) {
    Frame frame{.entry = edge.entry, .key = edge.key};
    try {
      if (const auto* reference = std::get_if<Reference>(&decision.source)) {
        frame.package = &source_.fetch(*reference);
        frame.identity = fmt::format("{}@{}", reference->repository.str(), frame.package->digest->str());
        return frame;
      }
      const Frame& declarer = decision.overridden_by != nullptr ? path_.front() : path_.back();
      const fs::path& path = std::get<LocalPath>(decision.source).path;
      if (!declarer.package->is_local()) {
        throw Error(ErrorKind::invalid_input,
                    fmt::format("{} comes from a registry, but declares the path {}", declarer.key, path.string()),
                    "its publisher has to declare a reference instead");
      }
      frame.package = &source_.local(declarer.package->folder / path);
      frame.identity = frame.package->folder.string();
      frame.base = declarer.base / path;
      return frame;
    } catch (const Error& error) {
      throw error.within(how_it_was_reached(edge, decision));
    }
  }

  NodeId enter(Frame frame, const Decision& decision) {
    if (const auto known = finished_.find(frame.identity); known != finished_.end()) {
      if (path_.size() - 1 + visits_[known->second].height > kMaxLevel) throw too_deep(frame.key, known->second);
      return known->second;
    }
    if (const auto start = std::ranges::find(path_, frame.identity, &Frame::identity); start != path_.end()) {
      throw Error(ErrorKind::invalid_input,
                  fmt::format("dependency cycle: {} -> {}\n  declared at {}", trail(start), frame.key,
                              frame.entry->where.str()),
                  "remove one of these dependencies");
    }
    if (finished_.size() + path_.size() > kMaxPackages) {
      throw Error(ErrorKind::invalid_input, "the graph has more than the limit of 10,000 packages");
    }

    path_.push_back(std::move(frame));
    Visit visit;
    std::vector<Edge> edges = follow_entries(visit);
    frame = std::move(path_.back());
    path_.pop_back();

    const auto* reference = std::get_if<Reference>(&decision.source);
    graph_.nodes.push_back({.origin = reference ? reference->repository.str() : path_key(frame.base),
                            .repository = reference ? std::optional(reference->repository) : std::nullopt,
                            .package = frame.package,
                            // A local package is locked by its dependencies alone, so that editing it moves nothing.
                            .digest = reference ? *frame.package->digest : Digest::of(join(visit.dependencies, "\n")),
                            .key = frame.key,
                            .tag = decision.tag,
                            .edges = std::move(edges)});
    visits_.push_back(std::move(visit));
    return finished_[frame.identity] = graph_.nodes.size() - 1;
  }

  void warn_of_displaced_digest(const Entry& entry, const Decision& decision) {
    if (decision.pinned_by == nullptr) return;
    const auto& written = std::get<Reference>(entry.source);
    const auto& pin = std::get<Reference>(decision.source);
    if (!written.digest || written.digest == pin.digest) return;
    graph_.warnings.push_back(fmt::format("{}: the pin {} displaces {}, which {} asks for",
                                          decision.pinned_by->where.str(), pin.str(), written.str(), path_.back().key));
  }

  [[nodiscard]] std::string trail(std::vector<Frame>::const_iterator first) const {
    Strings keys;
    std::transform(first, path_.end(), std::back_inserter(keys), [](const Frame& frame) { return frame.key; });
    return join(keys, " -> ");
  }

  [[nodiscard]] std::string how_it_was_reached(const Edge& edge, const Decision& decision) const {
    // The nearest declaration that the user can open.
    const Entry* written = edge.entry;
    for (auto frame = path_.rbegin(); written->where.line == 0 && frame->entry != nullptr; ++frame)
      written = frame->entry;
    std::string text = path_.size() == 1 ? edge.key : fmt::format("{} -> {}", trail(path_.begin() + 1), edge.key);
    text = fmt::format("declared at {}: {}", written->where.str(), text);
    if (decision.overridden_by != nullptr) text += "\n  overridden at " + decision.overridden_by->where.str();
    return text;
  }

  // The path goes on from `key` through `below`, a finished package, down its longest chain.
  [[nodiscard]] Error too_deep(const std::string& key, std::optional<NodeId> below) const {
    std::string chain = fmt::format("{} -> {}", trail(path_.begin() + 1), key);
    for (std::size_t level = path_.size(); below && level <= kMaxLevel; ++level) {
      const auto height = [&](const Edge& edge) { return visits_[edge.to].height; };
      const Edge& deepest = *std::ranges::max_element(graph_.nodes[*below].edges, {}, height);
      chain += " -> " + deepest.key;
      below = deepest.to;
    }
    return {ErrorKind::invalid_input,
            fmt::format("dependencies reach level {}, past the limit of {} levels: {}\n  declared at {}", kMaxLevel + 1,
                        kMaxLevel, chain, path_[1].entry->where.str()),
            "shorten this chain"};
  }

  const Package& root_;
  const Lock& lock_;
  const Pins& pins_;
  PackageSource& source_;
  const ResolveOptions& options_;
  Graph graph_;
  std::vector<Frame> path_;
  std::vector<Visit> visits_;  // beside graph_.nodes
  std::unordered_map<std::string, NodeId> finished_;
};

}  // namespace

Graph walk(const Package& root, const Lock& lock, const Pins& pins, PackageSource& source,
           const ResolveOptions& options) {
  return Walk(root, lock, pins, source, options).run();
}

}  // namespace stax
