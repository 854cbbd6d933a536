#pragma once

#include <future>
#include <map>
#include <mutex>
#include <string>
#include <utility>

namespace stax {

// The first thread to ask for a key does the work, and the others wait for its answer or its error.
template <typename Answer>
class OncePerKey {
 public:
  template <typename Work>
  const Answer& get(const std::string& key, Work work) {
    std::unique_lock lock(mutex_);
    const auto [place, is_new] = answers_.try_emplace(key);
    if (is_new) place->second = std::async(std::launch::deferred, std::move(work));
    const std::shared_future<Answer> answer = place->second;
    lock.unlock();
    return answer.get();  // `answers_` keeps it alive
  }

 private:
  std::mutex mutex_;
  std::map<std::string, std::shared_future<Answer>> answers_;
};

}  // namespace stax
