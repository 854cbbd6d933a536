#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "model/range.h"
#include "resolve/random_graph.h"

namespace stax {

// Lists every answer to a RandomGraph, the preferred one first. It shares no code with the resolver but for ranges.
class BruteForce {
 public:
  using Need = RandomGraph::Need;
  using Release = RandomGraph::Release;

  struct Builds {
    bool on_host = false;
    unsigned target = RandomGraph::kAnyPlatform;
    unsigned host = RandomGraph::kAnyPlatform;

    [[nodiscard]] bool meets(const Builds& other) const {
      return on_host == other.on_host && (target & other.target) != 0 && (host & other.host) != 0;
    }
    friend auto operator<=>(const Builds&, const Builds&) = default;
  };
  struct Link {
    const Release* by = nullptr;
    Builds by_builds;
    const Need* need = nullptr;
    Builds builds;
    const Release* got = nullptr;
  };
  using Answer = std::vector<Link>;

  BruteForce(const RandomGraph& graph, std::string policy, std::set<const Release*> locked)
      : graph_(graph), policy_(std::move(policy)), locked_(std::move(locked)) {
    std::vector<Link> open;
    if (graph.member) open = with_needs_of(*graph.member, {}, {});
    extend(with_needs_of(graph.root, {}, open));
  }

  std::vector<Answer> answers;
  // Whether it met what the search does not go after: a yanked version that nobody names, a tie, or a peer that has no
  // supplier, several, or one for other builds.
  bool is_beyond_the_search = false;

  [[nodiscard]] const std::string& selector(const Link& link) const {
    const auto rule = graph_.overrides.find(link.need->repository);
    return rule != graph_.overrides.end() ? rule->second : link.need->selector;
  }

  [[nodiscard]] bool is_range(const Link& link) const { return !Version::parse(selector(link)); }

  // Whether each repository has the best version that its own constraints admit, with one version for a key.
  [[nodiscard]] bool is_greedy(const Answer& answer) const {
    return std::ranges::all_of(answer,
                               [&](const Link& link) { return best_for(joined_with(link, answer)) == link.got; });
  }

 private:
  using Links = std::vector<const Link*>;

  static bool fits(const std::string& selector, const Release& release) {
    return selector == release.tag ||
           (!Version::parse(selector) && Range::parse(selector).fits(*Version::parse(release.tag)));
  }

  [[nodiscard]] bool is_exact(const Link& link) const { return !is_range(link) || selector(link).starts_with('='); }

  [[nodiscard]] std::vector<const Release*> preferred(std::size_t repository) const {
    std::vector<const Release*> order;
    for (const Release& release : graph_.repositories[repository].releases) order.push_back(&release);
    if (!graph_.lowest) std::ranges::reverse(order);
    std::ranges::stable_sort(order, {}, [](const Release* one) { return std::pair(one->yanked, one->tag[0] == '3'); });
    return order;
  }

  [[nodiscard]] const Release* best_for(const Links& links) const {
    const bool is_named = std::ranges::any_of(links, [&](const Link* link) { return is_exact(*link); });
    for (const Release* release : preferred(links.front()->need->repository)) {
      const bool fits_all =
          std::ranges::all_of(links, [&](const Link* link) { return fits(selector(*link), *release); });
      if (fits_all && (!release->yanked || is_named || locked_.contains(release))) return release;
    }
    return nullptr;
  }

  [[nodiscard]] Links joined_with(const Link& first, const Answer& answer, bool across_sides = true) const {
    Links links{&first};
    for (std::size_t i = 0; i < links.size(); ++i) {
      for (const Link& other : answer) {
        if (other.need->repository != first.need->repository || std::ranges::count(links, &other) > 0) continue;
        if (!across_sides && other.builds.on_host != first.builds.on_host) continue;
        if (other.builds.meets(links[i]->builds) || selector(other) == selector(*links[i])) links.push_back(&other);
      }
    }
    return links;
  }

  [[nodiscard]] std::vector<Link> with_needs_of(const Release& release, const Builds& builds,
                                                std::vector<Link> open) const {
    for (auto need = release.needs.rbegin(); need != release.needs.rend(); ++need) {
      if (need->peer || graph_.repositories[need->repository].releases.empty()) continue;
      Builds beyond = builds;
      beyond.on_host = builds.on_host || need->tool;
      (beyond.on_host ? beyond.host : beyond.target) &= need->platforms;
      open.push_back({.by = &release, .by_builds = builds, .need = &*need, .builds = beyond});
    }
    return open;
  }

  void extend(std::vector<Link> open) {
    if (open.empty()) {
      if (is_valid()) answers.push_back(links_);
      return;
    }
    Link link = open.back();
    open.pop_back();
    for (const Release* release : preferred(link.need->repository)) {
      link.got = release;
      if (policy_ != "priority" && !fits(selector(link), *release)) continue;
      if (std::ranges::any_of(links_, [&](const Link& other) { return clash(link, other); })) continue;
      const bool is_known = std::ranges::any_of(
          links_, [&](const Link& other) { return other.got == release && other.builds == link.builds; });
      links_.push_back(link);
      extend(is_known ? open : with_needs_of(*release, link.builds, open));
      links_.pop_back();
    }
  }

  [[nodiscard]] bool clash(const Link& one, const Link& other) const {
    if (one.need->repository != other.need->repository || one.got == other.got) return false;
    const bool share_a_lock_entry = selector(one) == selector(other) && one.builds.on_host == other.builds.on_host;
    return share_a_lock_entry || one.need == other.need || (policy_ != "duplicate" && one.builds.meets(other.builds));
  }

  bool is_valid() {
    std::set<std::pair<const Release*, Builds>> present{{&graph_.root, {}}};
    if (graph_.member) present.emplace(&*graph_.member, Builds{});
    for (const Link& link : links_) present.emplace(link.got, link.builds);
    if (std::ranges::any_of(present, [&](const auto& one) { return excludes_something(*one.first, one.second); }))
      return false;
    const bool lacks_nothing =
        std::ranges::all_of(
            links_,
            [&](const Link& link) { return may_be_taken(link) && (policy_ != "priority" || wins_the_vote(link)); }) &&
        std::ranges::all_of(present, [&](const auto& one) { return has_its_peers(*one.first, one.second); });
    return lacks_nothing;
  }

  [[nodiscard]] bool excludes_something(const Release& release, const Builds& builds) const {
    return !release.conflicts.empty() && std::ranges::any_of(links_, [&](const Link& link) {
      const Need& rival = release.conflicts.front();
      return link.need->repository == rival.repository && link.builds.meets(builds) && fits(rival.selector, *link.got);
    });
  }

  bool may_be_taken(const Link& link) {
    const auto names_it = [&](const Link& other) {
      const auto is_peer_on_it = [&](const Need& need) {
        return need.peer && need.repository == link.need->repository && need.selector == '=' + link.got->tag;
      };
      is_beyond_the_search |= link.got->yanked && std::ranges::any_of(other.got->needs, is_peer_on_it);
      return (other.got == link.got && is_exact(other) && fits(selector(other), *link.got)) ||
             std::ranges::any_of(other.got->needs, is_peer_on_it);
    };
    const bool may = !link.got->yanked || locked_.contains(link.got) || std::ranges::any_of(links_, names_it);
    is_beyond_the_search |= !may;
    return may;
  }

  // Declarations are admitted from the lowest number up. One that cannot be must be at odds with stronger ones.
  bool wins_the_vote(const Link& link) {
    return wins_among(joined_with(link, links_), link) || wins_among(joined_with(link, links_, false), link);
  }

  bool wins_among(Links links, const Link& link) {
    if (std::ranges::all_of(links, [&](const Link* one) { return fits(selector(*one), *one->got); })) return true;
    std::map<std::string, int> priorities;
    for (const Link* one : links) {
      int& lowest = priorities.try_emplace(selector(*one), one->by->priority).first->second;
      lowest = std::min(lowest, one->by->priority);
    }
    const auto priority = [&](const Link* one) { return priorities[selector(*one)]; };
    std::ranges::sort(links, {}, [&](const Link* one) { return std::pair(priority(one), one); });
    Links admitted;
    for (const Link* one : links) {
      admitted.push_back(one);
      if (best_for(admitted) != nullptr) continue;
      admitted.pop_back();
      Links stronger{one};
      std::ranges::copy_if(admitted, std::back_inserter(stronger),
                           [&](const Link* other) { return priority(other) < priority(one); });
      const bool is_tie = stronger.size() == 1 || best_for(stronger) != nullptr;
      is_beyond_the_search |= is_tie;
      if (is_tie) return false;
    }
    return std::ranges::all_of(admitted, [&](const Link* one) { return fits(selector(*one), *link.got); });
  }

  bool has_its_peers(const Release& release, const Builds& builds) {
    return std::ranges::all_of(release.needs, [&](const Need& need) {
      if (!need.peer) return true;
      const std::set<const Release*> supplied = supplied_for(need, release, builds);
      is_beyond_the_search |= !supplied.empty() && std::ranges::any_of(links_, [&](const Link& link) {
        return link.got == &release && link.builds != builds;
      });
      if (need.optional || !graph_.strict_peers) return true;
      is_beyond_the_search |= supplied.size() != 1;  // of several, the order of the walk picks one
      return std::ranges::any_of(supplied, [&](const Release* one) {
        return graph_.overrides.contains(need.repository) || fits(need.selector, *one);
      });
    });
  }

  std::set<const Release*> supplied_for(const Need& peer, const Release& release, const Builds& builds) {
    std::set<const Release*> supplied;
    std::vector<std::pair<const Release*, Builds>> ancestors{{&release, builds}};
    for (std::size_t i = 0; i < ancestors.size(); ++i) {
      const auto [ancestor, its_builds] = ancestors[i];
      if (graph_.member && ancestor == &*graph_.member) ancestors.emplace_back(&graph_.root, Builds{});
      for (const Link& link : links_) {
        const bool supplies = link.need->repository == peer.repository && !link.need->tool;
        if (i > 0 && supplies && link.by == ancestor && link.by_builds == its_builds) {
          supplied.insert(link.got);
          is_beyond_the_search |= builds != link.builds && (builds.on_host || link.builds != Builds{});
        }
        if (link.got == ancestor && link.builds == its_builds) ancestors.emplace_back(link.by, link.by_builds);
      }
    }
    return supplied;
  }

  const RandomGraph& graph_;
  std::string policy_;
  std::set<const Release*> locked_;
  Answer links_;
};

}  // namespace stax
