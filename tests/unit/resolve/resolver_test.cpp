#include <fmt/core.h>
#include <gmock/gmock.h>

#include <deque>

#include "expect_error.h"
#include "resolve/memory_source.h"

namespace stax {
namespace {

using testing::ElementsAre;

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
