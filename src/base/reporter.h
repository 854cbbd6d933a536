#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace stax {

struct RunningBuild {
  std::string label;
  std::chrono::seconds age{};
};

// Where the library says what it is doing. Any thread may call it. This one says nothing.
class Reporter {
 public:
  virtual ~Reporter() = default;

  virtual void warning(std::string_view /*message*/) {}
  virtual void status(std::string_view /*message*/) {}
  // A download has come this far. It is over when `done` reaches `total`.
  virtual void progress(std::string_view /*name*/, std::uint64_t /*done*/, std::uint64_t /*total*/) {}
  // It is called about once a second while packages compile, and with none at the end.
  virtual void compiling(std::span<const RunningBuild> /*builds*/, std::size_t /*waiting*/) {}
  // Shown only on request. Like the others, it must never be given a secret.
  virtual void detail(std::string_view /*message*/) {}
};

}  // namespace stax
