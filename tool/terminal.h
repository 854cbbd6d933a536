#pragma once

#include <stax/error.h>

#include <chrono>
#include <memory>
#include <mutex>
#include <string_view>

#include "base/environment.h"
#include "base/reporter.h"

namespace stax::tool {

class ProgressDisplay;

// Results go to stdout, and all else to stderr. Control characters in what it is given never reach either.
class Terminal final : public Reporter {
 public:
  explicit Terminal(const Environment& environment);
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() override;

  void set_verbosity(bool quiet, bool verbose);

  void warning(std::string_view message) override;
  void status(std::string_view message) override;
  void detail(std::string_view message) override;
  void progress(std::string_view name, std::uint64_t done, std::uint64_t total) override;
  void compiling(std::span<const RunningBuild> builds, std::size_t waiting) override;
  void error(const Error& error);
  // Shown even under --quiet.
  void notice(std::string_view message);

  // A result for people: one or more lines.
  void print(std::string_view lines);
  // A result for programs, already escaped for its format.
  void print_verbatim(std::string_view text);

 private:
  void say(std::string_view label, std::string_view colour, std::string_view message);

  std::mutex mutex_;
  std::unique_ptr<ProgressDisplay> bars_;  // only on a terminal
  std::chrono::steady_clock::time_point last_line_ = std::chrono::steady_clock::now();
  bool coloured_;
  bool quiet_ = false;
  bool verbose_ = false;
};

}  // namespace stax::tool
