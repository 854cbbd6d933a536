#pragma once

#include <chrono>
#include <optional>
#include <string_view>

namespace stax {

// The pauses between the attempts at one thing. They double, and vary so that a fleet does not return in step.
class Backoff {
 public:
  explicit Backoff(int retries) : retries_(retries) {}

  // Sleeps until the next attempt is due. False, at once, if none is left or the server asks for too long a wait.
  [[nodiscard]] bool wait(std::chrono::seconds asked = {});
  void reset() noexcept { used_ = 0; }

 private:
  int retries_;
  int used_ = 0;
};

// The wait that a Retry-After field asks for, in seconds or by a date. Zero if it makes no sense.
[[nodiscard]] std::chrono::seconds parse_retry_after(std::string_view field);

}  // namespace stax
