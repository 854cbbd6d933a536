#pragma once

#include <memory>
#include <string_view>

#include "base/process.h"
#include "base/stream.h"

namespace stax {

// A program at work. As a stream, it is the standard output. Dropped before finish(), the program is killed.
class RunningCommand final : public ByteStream {
 public:
  RunningCommand(const Command& command, const Environment& environment);
  RunningCommand(const RunningCommand&) = delete;
  RunningCommand& operator=(const RunningCommand&) = delete;
  ~RunningCommand() override;

  std::string_view next() override;
  // Waits for its end. The result's output is what has not been read.
  [[nodiscard]] CommandResult finish();

 private:
  class Process;

  std::unique_ptr<Process> process_;
};

}  // namespace stax
