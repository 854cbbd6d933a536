#include "compile/schedule.h"

#include <gmock/gmock.h>

#include <stdexcept>

namespace stax {
namespace {

using testing::ElementsAre;

class ScheduleTest : public testing::Test {
 protected:
  void add(const std::string& label, double cost, std::vector<std::size_t> needs = {}, bool goes_on = true) {
    const auto note = [this, label, goes_on] {
      started.push_back(label);
      if (label == "broken") throw std::runtime_error("it does not compile");
      return goes_on;
    };
    builds.push_back({.label = label, .cost = cost, .needs = std::move(needs), .run = note, .follow_up = [] {}});
  }

  [[nodiscard]] bool run() { return run_builds(builds, 1, reporter); }

  std::vector<ScheduledBuild> builds;
  std::vector<std::string> started;
  Reporter reporter;
};

TEST_F(ScheduleTest, TheLongestChainStartsFirst) {
  add("small", 1);
  add("large", 5);
  add("low", 2);
  add("top", 4, {2});

  EXPECT_TRUE(run());
  EXPECT_THAT(started, ElementsAre("low", "large", "top", "small"));
}

TEST_F(ScheduleTest, NoBuildStartsAfterAFailure) {
  add("broken", 2);
  add("other", 1);

  EXPECT_THROW(static_cast<void>(run()), std::runtime_error);
  EXPECT_THAT(started, ElementsAre("broken"));
}

TEST_F(ScheduleTest, ABuildCanStopTheOthers) {
  add("first", 2, {}, false);
  add("other", 1);

  EXPECT_FALSE(run());
  EXPECT_THAT(started, ElementsAre("first"));
}

}  // namespace
}  // namespace stax
