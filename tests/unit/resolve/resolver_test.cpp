#include <fmt/core.h>
#include <gmock/gmock.h>

#include <deque>

#include "expect_error.h"
#include "resolve/memory_source.h"

namespace stax {
namespace {

using testing::ElementsAre;

Strings versions_in(const Graph& graph) {
  Strings versions;
  versions.reserve(graph.nodes.size());
  for (const Node& node : graph.nodes) versions.push_back(node.name + ' ' + node.tag);
  return versions;
}

class Resolver : public testing::Test {
 protected:
  Graph resolved(const std::string& yaml, const Lock& lock = {}, const ResolveOptions& options = {}) {
    return resolve(roots.emplace_back(MemorySource::project(yaml)), lock, source, options);
  }

  void expect_refusal(const std::string& yaml, ErrorKind kind, const std::string& text) {
    expect_error([&] { return resolved(yaml); }, kind, text);
  }

  // c1 -> c2 -> ... -> c<length>
  void publish_chain(int length) {
    for (int i = length; i > 0; --i) {
      source.publish(fmt::format("c{}:1", i), i == length ? "" : fmt::format("packages: [c{}:1]", i + 1));
    }
  }

  MemorySource source;
  std::deque<Package> roots;
};

TEST_F(Resolver, ListsEachPackageOnceAfterItsDependencies) {
  source.publish("z:1");
  source.publish("a:1", "packages: [z:1]");
  source.publish("b:1", "packages: [z:1, a:1]");
  EXPECT_THAT(names_in(resolved("packages: [b:1, a:1]")), ElementsAre("z", "a", "b"));
}

// Every package depends on twenty new ones, which makes 168,421 in five levels.
class SprawlingSource final : public MemorySource {
 public:
  const Package& fetch(const Source& source) override {
    const std::string name = std::get<Reference>(source).repository.last_segment();
    const auto [place, is_new] = made.try_emplace(name, Package{.digest = Digest::of(name), .variants = {{}}});
    for (int i = 0; is_new && i < 20 && name.size() < 5; ++i) {
      const std::string child = fmt::format("{}{:c}:1", name, 'a' + i);
      place->second.manifest().entries.push_back({.source = reference(child)});
    }
    return place->second;
  }

  std::map<std::string, Package> made;
};

TEST(ResolverLimits, StopsFetchingAGraphThatIsFarTooLarge) {
#ifndef __OPTIMIZE__
  GTEST_SKIP() << "it takes too long without optimisation";
#endif
  SprawlingSource source;
  const Package root = MemorySource::project("packages: [p:1]");
  expect_error([&] { return resolve(root, {}, source); }, ErrorKind::invalid_input, "10,000 packages");
  EXPECT_LT(source.made.size(), 100'000U);
}

TEST_F(Resolver, PrintsOnlyTheLoopOfACycle) {
  source.publish("top:1", "packages: [a:1]");
  source.publish("a:1", "packages: [b:1]");
  source.publish("b:1", "packages: [a:1]");
  expect_refusal("packages: [top:1]", ErrorKind::invalid_input,
                 "cycle: reg.test/a:1 -> reg.test/b:1 -> reg.test/a:1\n");
}

TEST_F(Resolver, CountsTheLongestPathThroughVisitedPackages) {
  publish_chain(32);
  EXPECT_EQ(resolved("packages: [c1:1]").nodes.size(), 32);
  source.publish("top:1", "packages: [c1:1]");
  expect_refusal("packages: [c1:1, top:1]", ErrorKind::invalid_input,
                 "reg.test/top:1 -> reg.test/c1:1 -> reg.test/c2:1");
  expect_refusal("packages: [c1:1, top:1]", ErrorKind::invalid_input, "reg.test/c31:1 -> reg.test/c32:1\n");
}

TEST_F(Resolver, EndsOnAGraphWithBillionsOfPaths) {
  for (int level = 32; level > 0; --level) {
    const std::string next = level == 32 ? "" : fmt::format("packages: [l{0}:1, r{0}:1]", level + 1);
    source.publish(fmt::format("l{}:1", level), next);
    source.publish(fmt::format("r{}:1", level), next);
  }
  EXPECT_EQ(resolved("packages: [l1:1, r1:1]").nodes.size(), 64);
}

TEST_F(Resolver, ForgetsAPinWhenItsLineGoes) {
  const Digest pinned = source.publish("z:1");
  const Digest recorded = source.publish("z:1");
  source.publish("a:1", "packages: [z:1]");
  const Graph with_pin = resolved(fmt::format("packages: [a:1, z@{}]", pinned.str()));
  EXPECT_EQ(with_pin.lock.packages.at("reg.test/z:1").digest, pinned);
  EXPECT_EQ(resolved("packages: [a:1]", with_pin.lock).lock.packages.at("reg.test/z:1").digest, recorded);
}

TEST_F(Resolver, APinLeavesAnotherVersionAlone) {
  const Digest one = source.publish("z:1");
  source.publish("z:2");
  source.publish("a:1", "packages: [z:2]");
  expect_refusal(fmt::format("packages: [a:1, z:1@{}]", one.str()), ErrorKind::unresolvable, "2 different digests");
}

TEST_F(Resolver, AnOldChoiceTakesItsConstraintsAndErrorsWithIt) {
  source.publish("z:1.0.0");
  source.publish("a:1.0.0");
  source.publish("a:1.1.0", "packages: [z:^2, missing:1]");
  source.publish("b:1", "packages: [a:~1.0]");
  const Graph graph = resolved("packages: [a:^1, b:1, z:^1]");
  EXPECT_THAT(names_in(graph), ElementsAre("a", "b", "z"));
  EXPECT_EQ(graph.lock.packages.at("reg.test/a:^1").resolved, "1.0.0");
}

TEST_F(Resolver, ChoicesThatUndoEachOtherStillConverge) {
  source.publish("a:1.0.0");
  source.publish("b:1.0.0");
  source.publish("a:2.0.0", "packages: [b:^1]");
  source.publish("b:2.0.0", "packages: [a:^1]");
  const Graph graph = resolved("packages: ['a:*', 'b:*']");
  ASSERT_EQ(graph.nodes.size(), 2);
  EXPECT_NE(graph.nodes[0].tag, graph.nodes[1].tag);
}

TEST_F(Resolver, ChoicesThatCannotConvergeEndInAnError) {
  source.publish("a:1.0.0", "packages: [b:1]");
  source.publish("a:2.0.0", "packages: [c:1]");
  source.publish("b:1", "packages: [a:^2]");
  source.publish("c:1", "packages: [a:^1]");
  expect_refusal("packages: ['a:*']", ErrorKind::invalid_input, "cycle");
}

TEST_F(Resolver, DecidesInTheOrderOfTheWalk) {
  for (const char* version : {"1.0.0", "2.0.0"}) source.publish(fmt::format("z:{}", version));
  source.publish("a:1.0.0", "packages: [z:^1]");
  source.publish("a:2.0.0", "packages: [z:^2]");
  source.publish("b:1.0.0", "packages: [z:^2]");
  source.publish("b:2.0.0", "packages: [z:^1]");
  EXPECT_THAT(versions_in(resolved("packages: ['a:*', 'b:*']")), ElementsAre("z 2.0.0", "a 2.0.0", "b 1.0.0"));
  EXPECT_THAT(versions_in(resolved("packages: ['b:*', 'a:*']")), ElementsAre("z 1.0.0", "b 2.0.0", "a 1.0.0"));
}

TEST_F(Resolver, HoldsNoPackageBackForTheSakeOfItsDependency) {
  for (const char* version : {"1.0.0", "2.0.0"}) source.publish(fmt::format("z:{}", version));
  source.publish("a:1.0.0");
  source.publish("a:2.0.0", "packages: [z:^1]");
  EXPECT_THAT(versions_in(resolved("packages: ['z:*', 'a:*']")), ElementsAre("z 1.0.0", "a 2.0.0"));
}

TEST_F(Resolver, TakesAnOlderNewcomerRatherThanMoveALockedVersion) {
  for (const char* version : {"1.0.0", "2.0.0"}) source.publish(fmt::format("z:{}", version));
  source.publish("a:1.0.0");
  source.publish("a:2.0.0", "packages: [z:^1]");
  const Lock lock = resolved("packages: ['z:*']").lock;
  EXPECT_THAT(versions_in(resolved("packages: ['a:*', 'z:*']", lock)), ElementsAre("a 1.0.0", "z 2.0.0"));
}

TEST_F(Resolver, PassesOverAMissingTagButNotOverAMissingRepository) {
  source.publish("z:1.0.0");
  for (const char* name : {"a", "b"}) source.publish(fmt::format("{}:1.0.0", name));
  source.publish("a:2.0.0", "packages: [z:9.0.0]");
  source.publish("b:2.0.0", "packages: [private:1.0.0]");
  EXPECT_THAT(versions_in(resolved("packages: ['a:*']")), ElementsAre("a 1.0.0"));
  expect_refusal("packages: ['a:^2']", ErrorKind::absent, "reg.test/z:9.0.0 was not found");
  expect_refusal("packages: ['b:*']", ErrorKind::absent, "reg.test/private:1.0.0 was not found");
}

TEST_F(Resolver, GivesARangeTheVersionThatHasAWrittenDigest) {
  const Digest digest = source.publish("z:1.0.0");
  source.publish("z:1.1.0");
  source.publish("a:1", fmt::format("packages: [z@{}]", digest.str()));
  const Graph graph = resolved("packages: [z:^1, a:1]");
  EXPECT_THAT(versions_in(graph), ElementsAre("z 1.0.0", "a 1"));
  EXPECT_EQ(resolved("packages: [z:^1, a:1]", graph.lock, {.locked_only = true}).lock, graph.lock);
}

TEST_F(Resolver, APinForOnePlatformLeavesTheKeyToTheOthers) {
  const Digest pinned = source.publish("z:1.0.0");
  source.publish("z:1.1.0");
  for (const char* name : {"a:1", "b:1"}) source.publish(name, "packages: [z:^1]");
  const std::string yaml = fmt::format(
      "packages: [{{ref: 'z:1.0.0@{}', platforms: [linux]}}, {{ref: a:1, platforms: [linux]}}, {{ref: b:1, platforms: "
      "[darwin]}}]",
      pinned.str());
  const Lock lock = resolved(yaml).lock;
  EXPECT_EQ(lock.packages.at("reg.test/z:^1").resolved, "1.1.0");
  source.publish("z:1.2.0");
  const Graph again = resolved(yaml, lock, {.locked_only = true});
  EXPECT_TRUE(again.unlocked.empty());
  EXPECT_EQ(again.lock, lock);
}

TEST_F(Resolver, ALockThatLacksThePeerOfAnotherPathIsNotRewritten) {
  source.publish("z:1");
  source.publish("plug:1", "packages: [{ref: z:1, peer: true}]");
  source.publish("x:1", "packages: [z:1, plug:1]");
  Lock lock = resolved("packages: [plug:1, x:1]").lock;
  EXPECT_THAT(std::exchange(lock.packages.at("reg.test/plug:1").dependencies, {}), ElementsAre("reg.test/z:1"));
  const Graph graph = resolved("packages: [plug:1, x:1]", lock, {.locked_only = true, .strict_peers = true});
  EXPECT_EQ(graph.lock, lock);
  EXPECT_THAT(names_in(graph), ElementsAre("z", "plug", "x"));
}

TEST_F(Resolver, MergesRunsOfVersionsInItsReasons) {
  source.publish("z:1.0.0");
  source.publish("other:1", "packages: [z:^1]");
  for (int minor = 0; minor < 30; ++minor) {
    source.publish(fmt::format("z:2.{}.0", minor));
    source.publish(fmt::format("a:1.{}.0", minor), minor == 20 ? "packages: [z:^3]" : "packages: [z:^2]");
    source.publish(fmt::format("b:1.{}.0", minor), fmt::format("packages: [z:2.{}.0]", minor));
  }
  expect_refusal("packages: [a:^1, other:1]", ErrorKind::unresolvable,
                 "\n  a 1.0.0 to 1.19.0 and 1.21.0 to 1.29.0 need z ^2\n");
  expect_refusal("packages: [b:^1, other:1]", ErrorKind::unresolvable,
                 "\n  b 1.0.0 to 1.29.0 need z 2.0.0 through 2.29.0\n");
}

// Counts how often the resolver has to wait. A wait brings the first 32 answers that were asked for.
class DistantSource final : public MemorySource {
 public:
  void expect(const Source& source) override { ask(lock_key(source)); }
  void expect_tags(const Source& source) override { ask(origin_of(source)); }
  const Package& fetch(const Source& source) override {
    wait_for(lock_key(source));
    return MemorySource::fetch(source);
  }
  const Strings& tags(const Source& source) override {
    wait_for(origin_of(source));
    return MemorySource::tags(source);
  }

  std::size_t round_trips = 0;

 private:
  std::size_t ask(const std::string& what) { return positions_.try_emplace(what, positions_.size()).first->second; }
  void wait_for(const std::string& what) {
    for (const std::size_t position = ask(what); answered_ <= position; ++round_trips)
      answered_ = std::min(answered_ + 32, positions_.size());
  }

  std::map<std::string, std::size_t> positions_;
  std::size_t answered_ = 0;
};

TEST(ResolverRoundTrips, PassingOver200VersionsTakesFew) {
  for (const char* need : {"z:^2", "z:2.{}.0", "z:~2.{}"}) {
    DistantSource source;
    source.publish("z:1.0.0");
    source.publish("a:1.0.0");
    for (int minor = 1; minor <= 200; ++minor) {
      source.publish(fmt::format("z:2.{}.0", minor));
      source.publish(fmt::format("a:1.{}.0", minor), "packages:\n- " + fmt::format(fmt::runtime(need), minor));
    }
    const Package root = MemorySource::project("packages: [a:^1, z:^1]");
    EXPECT_THAT(versions_in(resolve(root, {}, source)), ElementsAre("a 1.0.0", "z 1.0.0"));
    EXPECT_LE(source.round_trips, 25U) << need;
  }
}

// Each of nine packages needs one of eight others at a version of its own, which no learning makes short.
TEST_F(Resolver, ASearchThatPassesItsLimitNamesWhatToNarrow) {
  std::string yaml = "packages:\n";
  for (int pigeon = 1; pigeon <= 9; ++pigeon) {
    for (int hole = 1; hole <= 8; ++hole) {
      source.publish(fmt::format("hole{}:{}.0.0", hole, pigeon));
      source.publish(fmt::format("pigeon{}:{}.0.0", pigeon, hole), fmt::format("packages: [hole{}:^{}]", hole, pigeon));
    }
    yaml += fmt::format("- 'pigeon{}:*'\n", pigeon);
  }
  expect_error([&] { return resolved(yaml, {}, {.max_steps = 100'000}); }, ErrorKind::unresolvable,
               "limit of 100000 steps\n  most clashes were over reg.test/pigeon");
}

TEST_F(Resolver, TheHostSideAndOtherPlatformsDoNotConflict) {
  source.publish("z:1");
  source.publish("z:2");
  source.publish("gen:1", "packages: [z:2]");
  EXPECT_THAT(names_in(resolved("packages: [{ref: gen:1, tool: true}, z:1]")), ElementsAre("z--2", "gen", "z"));
  EXPECT_THAT(names_in(resolved("packages: [{ref: z:1, platforms: [linux]}, {ref: z:2, platforms: [darwin]}]")),
              ElementsAre("z", "z"));
  expect_refusal("packages: [{ref: z:1, platforms: [linux]}, {ref: z:2, platforms: [linux/arm64]}]",
                 ErrorKind::unresolvable, "conflict");
}

}  // namespace
}  // namespace stax
