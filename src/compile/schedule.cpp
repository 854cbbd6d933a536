#include "compile/schedule.h"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <map>
#include <mutex>
#include <numeric>

#include "base/worker_pool.h"

namespace stax {
namespace {

// Those with the longest chains above them come first.
std::vector<std::size_t> by_urgency(std::span<const ScheduledBuild> builds) {
  std::vector<double> chains(builds.size());
  for (std::size_t i = builds.size(); i-- > 0;) {
    chains[i] += builds[i].cost;
    for (const std::size_t need : builds[i].needs) chains[need] = std::max(chains[need], chains[i]);
  }
  std::vector<std::size_t> order(builds.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](std::size_t i) { return chains[i]; });
  return order;
}

class Schedule {
 public:
  Schedule(std::span<const ScheduledBuild> builds, std::size_t at_once)
      : builds_(builds),
        at_once_(at_once),
        waiting_(by_urgency(builds)),
        has_ended_(builds.size()),
        errors_(builds.size()) {}

  bool run(Reporter& reporter) {
    WorkerPool threads(builds_.size());
    std::unique_lock lock(mutex_);
    for (;; changed_.wait_for(lock, std::chrono::seconds(1))) {
      start_ready_builds(threads);
      reporter.compiling(running_builds(), goes_on_ ? waiting_.size() : 0);
      if (busy_threads_ == 0) break;
    }
    for (const std::exception_ptr& error : errors_) {
      if (error) std::rethrow_exception(error);
    }
    return goes_on_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void start_ready_builds(WorkerPool& threads) {
    const auto is_ready = [&](std::size_t i) {
      return std::ranges::all_of(builds_[i].needs, [&](std::size_t need) -> bool { return has_ended_[need]; });
    };
    while (goes_on_ && starts_.size() < at_once_) {
      const auto next = std::ranges::find_if(waiting_, is_ready);
      if (next == waiting_.end()) return;
      starts_[*next] = Clock::now();
      ++busy_threads_;
      threads.post([this, i = *next] { work_on(i); });
      waiting_.erase(next);
    }
  }

  [[nodiscard]] std::vector<RunningBuild> running_builds() const {
    std::vector<RunningBuild> running;
    for (const auto& [i, start] : starts_)
      running.push_back({builds_[i].label, std::chrono::duration_cast<std::chrono::seconds>(Clock::now() - start)});
    std::ranges::stable_sort(running, std::greater{}, &RunningBuild::age);
    return running;
  }

  void work_on(std::size_t i) {
    try {
      end(i, builds_[i].run());
      builds_[i].follow_up();
    } catch (...) {
      errors_[i] = std::current_exception();
      end(i, false);
    }
    const std::scoped_lock lock(mutex_);
    --busy_threads_;
    changed_.notify_one();
  }

  void end(std::size_t i, bool goes_on) {
    const std::scoped_lock lock(mutex_);
    starts_.erase(i);
    has_ended_[i] = true;
    goes_on_ = goes_on_ && goes_on;
    changed_.notify_one();
  }

  std::span<const ScheduledBuild> builds_;
  std::size_t at_once_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::size_t> waiting_;
  std::map<std::size_t, Clock::time_point> starts_;  // of the builds that are running
  std::vector<bool> has_ended_;
  std::vector<std::exception_ptr> errors_;
  std::size_t busy_threads_ = 0;
  bool goes_on_ = true;
};

}  // namespace

bool run_builds(std::span<const ScheduledBuild> builds, std::size_t at_once, Reporter& reporter) {
  return Schedule(builds, at_once).run(reporter);
}

}  // namespace stax
