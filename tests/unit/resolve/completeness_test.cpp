#include <gmock/gmock.h>

#include <cstdlib>
#include <deque>
#include <iostream>
#include <regex>

#include "base/text.h"
#include "model/lock_entries.h"
#include "property.h"
#include "resolve/brute_force.h"

namespace stax {
namespace {

using Release = RandomGraph::Release;
using Taken = std::map<const RandomGraph::Need*, const Release*>;
using Tally = std::map<std::string, int>;

Taken taken_in(const BruteForce::Answer& answer) {
  Taken taken;
  for (const BruteForce::Link& link : answer) taken[link.need] = link.got;
  return taken;
}

// One random graph, resolved without a lock and then from the lock of another root.
class GraphCheck {
 public:
  GraphCheck(unsigned seed, Tally& tally) : graph_(seed), tally_(tally) { graph_.publish(source_); }

  void run() {
    const auto first = check({});
    if (!first) return;
    const Release other = graph_.any_root();
    graph_.root.needs.insert(graph_.root.needs.begin(), other.needs.front());
    if (other.needs.size() % 2 == 0) graph_.root.needs.pop_back();
    check(first->lock);
  }

 private:
  std::optional<Graph> check(const Lock& lock) {
    SCOPED_TRACE(graph_.str() + lock.str());
    const std::set<const Release*> locked = releases_in(lock);
    const BruteForce strict(graph_, "fail", locked);
    const BruteForce relaxed = graph_.policy == "fail" ? strict : BruteForce(graph_, graph_.policy, locked);
    const Package& root = roots_.emplace_back(MemorySource::project(graph_.root_yaml()));
    try {
      Graph result = resolve(root, lock, source_, {.strict_peers = graph_.strict_peers});
      check_answer(result, lock, strict, relaxed);
      check_second_run(root, result);
      return result;
    } catch (const Error& error) {
      check_refusal(error, lock, strict, relaxed);
      return std::nullopt;
    }
  }

  void check_answer(const Graph& result, const Lock& lock, const BruteForce& strict, const BruteForce& relaxed) {
    const Taken taken = taken_by(result);
    const auto is_result = [&](const BruteForce::Answer& answer) { return taken_in(answer) == taken; };
    const auto found = std::ranges::find_if(strict.answers, is_result);
    if (found == strict.answers.end()) {
      ++tally_["resolved by " + graph_.policy];
      // The walk also takes a peer's declarer for an ancestor of what supplies it.
      const bool may_be_supplied = graph_.strict_peers && relaxed.is_beyond_the_search;
      EXPECT_TRUE(may_be_supplied || std::ranges::any_of(relaxed.answers, is_result))
          << "not valid: " << result.lock.str();
      if (lock.packages.empty()) expect_none(strict, "the policy was not needed: " + result.lock.str());
    } else if (!lock.packages.empty()) {
      check_moves(*found, result, lock, strict);
    } else if (!graph_.has_peers && !strict.is_beyond_the_search) {
      const auto greedy =
          std::ranges::find_if(strict.answers, [&](const auto& answer) { return strict.is_greedy(answer); });
      ++tally_[greedy != strict.answers.end() ? "resolved greedily" : "resolved by backtracking"];
      EXPECT_TRUE(is_result(greedy != strict.answers.end() ? *greedy : strict.answers.front()))
          << "not preferred: " << result.lock.str();
    }
  }

  void expect_none(const BruteForce& all, const std::string& message) {
    if (all.answers.empty()) return;
    ++tally_["missed an answer that is beyond the search"];
    EXPECT_TRUE(all.is_beyond_the_search) << message;
  }

  void check_moves(const BruteForce::Answer& answer, const Graph& result, const Lock& lock, const BruteForce& all) {
    const auto moved = moved_in(answer, lock, all);
    ++tally_[moved.empty() ? "kept its lock" : "moved a locked version"];
    const auto has_several_locked = [locked = releases_in(lock)](const RandomGraph::Repo& repository) {
      return std::ranges::count_if(repository.releases, [&](const Release& one) { return locked.contains(&one); }) > 1;
    };
    const bool is_comparable =
        !graph_.has_peers && !all.is_beyond_the_search && std::ranges::none_of(graph_.repositories, has_several_locked);
    for (const BruteForce::Answer& other :
         is_comparable ? std::span(all.answers) : std::span<const BruteForce::Answer>()) {
      const auto fewer = moved_in(other, lock, all);
      EXPECT_FALSE(fewer.size() < moved.size() && std::ranges::includes(moved, fewer))
          << "moved: " << result.lock.str();
    }
    for (const auto& [key, entry] : result.lock.packages) {
      const auto before = lock.packages.find(key);
      const bool has_moved =
          before != lock.packages.end() && before->second.resolved != entry.resolved && lock.host_packages.empty();
      EXPECT_TRUE(!has_moved || graph_.policy != "fail" || result.reasons_to_move.contains(key))
          << key << result.lock.str();
    }
  }

  void check_second_run(const Package& root, const Graph& first) {
    source_.listings = 0;
    for (const bool frozen : {false, true}) {
      try {
        const Graph again =
            resolve(root, first.lock, source_, {.locked_only = frozen, .strict_peers = graph_.strict_peers});
        EXPECT_EQ(again.lock.str(), first.lock.str());
        EXPECT_EQ(names_in(again), names_in(first));
        EXPECT_THAT(again.unlocked, testing::IsEmpty());
      } catch (const Error& error) {
        ADD_FAILURE() << error.what() << first.lock.str();
      }
    }
    EXPECT_EQ(source_.listings, 0U) << first.lock.str();
    EXPECT_EQ(Lock::parse(first.lock.str()), first.lock);
  }

  void check_refusal(const Error& error, const Lock& lock, const BruteForce& strict, const BruteForce& relaxed) {
    ++tally_["refused"];
    if (error.cause().starts_with("two packages are named")) return;
    EXPECT_EQ(error.kind(), ErrorKind::unresolvable) << error.what();
    // The search does not look for a version that would outvote a declaration.
    const bool needs_a_vote = graph_.policy == "priority" && strict.answers.empty() && !relaxed.answers.empty();
    tally_["missed an answer by priority"] += needs_a_vote ? 1 : 0;
    expect_none(needs_a_vote ? strict : relaxed, error.what());
    if (!error.cause().starts_with("no version of")) return;
    for (const RandomGraph& fixed : fixes_in(error.next_step())) {
      ++tally_["fixes followed"];
      const Package root = MemorySource::project(fixed.root_yaml());
      EXPECT_NO_THROW(static_cast<void>(resolve(root, lock, source_, {.strict_peers = graph_.strict_peers})))
          << error.what();
    }
  }

  std::vector<RandomGraph> fixes_in(const std::string& text) {
    constexpr std::size_t kFirstLine = 5;
    static const std::regex change(R"(change .* to (\S+) at \S+:(\d+):\d+$)");
    static const std::regex removal(R"(remove .* at \S+:(\d+):\d+$)");
    static const std::regex override_line(R"(^ +\S+/p(\d): (\S+)$)");
    std::vector<RandomGraph> fixed;
    for (const std::string_view piece : split(text, '\n')) {
      const std::string line(piece);
      std::smatch found;
      if (std::regex_search(line, found, change)) {
        fixed.emplace_back(graph_).root.needs.at(std::stoul(found[2]) - kFirstLine).selector = found[1];
      } else if (std::regex_search(line, found, removal)) {
        auto& needs = fixed.emplace_back(graph_).root.needs;
        const std::size_t position = std::stoul(found[1]) - kFirstLine;
        if (position == needs.size()) fixed.back().member.reset();
        if (position < needs.size()) needs.erase(needs.begin() + static_cast<std::ptrdiff_t>(position));
      } else if (std::regex_search(line, found, override_line)) {
        fixed.back().overrides[std::stoul(found[1])] = found[2];
      } else if (line.ends_with("`overrides`:")) {
        fixed.push_back(graph_);
      }
    }
    tally_["refused without a fix"] += fixed.empty() ? 1 : 0;
    return fixed;
  }

  [[nodiscard]] const Release* release_of(const std::string& origin, const std::string& tag) const {
    const auto& releases = graph_.repositories[static_cast<std::size_t>(origin.back() - '0')].releases;
    return &*std::ranges::find(releases, tag, &Release::tag);
  }

  [[nodiscard]] Taken taken_by(const Graph& result) const {
    Taken taken;
    const auto note = [&](const Release& declarer, const Manifest& manifest, const std::vector<Edge>& edges) {
      for (const Edge& edge : edges) {
        const Node& node = result.nodes[edge.to];
        if (edge.entry->peer || node.package->is_local()) continue;
        taken[&declarer.needs[static_cast<std::size_t>(edge.entry - manifest.entries.data())]] =
            release_of(node.origin, node.tag);
      }
    };
    note(graph_.root, roots_.back().manifest(), result.roots);
    for (const Node& node : result.nodes)
      note(node.package->is_local() ? *graph_.member : *release_of(node.origin, node.tag), node.package->manifest(),
           node.edges);
    return taken;
  }

  [[nodiscard]] const Release* release_in(const std::string& key, const LockEntry& entry) const {
    const Source source = *source_of_key(entry.overridden_to.empty() ? key : entry.overridden_to);
    if (!entry.digest || is_local(source)) return nullptr;
    return release_of(origin_of(source), entry.resolved.empty() ? tag_of(source) : entry.resolved);
  }

  [[nodiscard]] std::set<const Release*> releases_in(const Lock& lock) const {
    std::set<const Release*> releases;
    for (const auto& [key, entry] : entries_of(lock)) releases.insert(release_in(key, entry));
    return releases;
  }

  // The repositories, each on a side, where a range gets none of the versions that the lock has.
  [[nodiscard]] std::set<std::pair<std::size_t, bool>> moved_in(const BruteForce::Answer& answer, const Lock& lock,
                                                                const BruteForce& all) const {
    const std::set<const Release*> locked = releases_in(lock);
    std::set<std::pair<std::size_t, bool>> moved;
    for (const BruteForce::Link& link : answer) {
      const auto& releases = graph_.repositories[link.need->repository].releases;
      const auto count = std::ranges::count_if(releases, [&](const Release& one) { return locked.contains(&one); });
      if (all.is_range(link) && count > 0 && !locked.contains(link.got))
        moved.emplace(link.need->repository, link.builds.on_host);
    }
    return moved;
  }

  RandomGraph graph_;
  Tally& tally_;
  MemorySource source_;
  std::deque<Package> roots_;
};

constexpr int kFailuresShown = 20;

int failures() { return testing::UnitTest::GetInstance()->current_test_info()->result()->total_part_count(); }

// STAX_RANDOM_GRAPHS=100000 tries more.
TEST(Completeness, AgreesWithBruteForceOnRandomGraphs) {
  const char* asked = std::getenv("STAX_RANDOM_GRAPHS");  // NOLINT(concurrency-mt-unsafe)
  const unsigned graphs = asked != nullptr ? static_cast<unsigned>(std::stoul(asked)) : 2000 / kSlowdown;
  Tally tally;
  for (unsigned seed = 0; seed < graphs && failures() < kFailuresShown; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    GraphCheck(seed, tally).run();
  }
  for (const auto& [outcome, count] : asked != nullptr ? tally : Tally()) std::cout << outcome << ": " << count << '\n';
  for (const char* outcome :
       {"resolved greedily", "resolved by backtracking", "resolved by duplicate", "resolved by priority",
        "kept its lock", "moved a locked version", "refused", "fixes followed"})
    EXPECT_GT(tally[outcome], 0) << outcome;
}

}  // namespace
}  // namespace stax
