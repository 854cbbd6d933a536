#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace stax {

// Runs tasks in the order given, on up to `limit` threads that start only when there is work for them.
// Destroying it drops the tasks that have not started and waits for the others.
class WorkerPool {
 public:
  explicit WorkerPool(std::size_t limit) : limit_(limit) {}
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool();

  // The task must not throw. It may post further tasks.
  void post(std::function<void()> task);

 private:
  void work();

  std::size_t limit_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::function<void()>> tasks_;
  std::size_t idle_ = 0;
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

// Calls `task` for 0 to count - 1, `jobs` at once. If calls throw, the error of the lowest index is rethrown when
// all have ended, so that the outcome never depends on timing.
void parallel_for(std::size_t count, std::size_t jobs, const std::function<void(std::size_t)>& task);

}  // namespace stax
