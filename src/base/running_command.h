#pragma once

#include <sys/types.h>

#include <array>
#include <string>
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
  void feed();
  [[nodiscard]] std::string_view receive(FileHandle& channel);

  fs::path program_;
  std::string input_;
  std::string_view unsent_ = input_;
  std::array<FileHandle, 3> channels_;  // standard input, output and error
  std::array<char, 65536> buffer_{};
  std::string errors_;
  int patience_;  // in milliseconds, or -1
  bool has_stalled_ = false;
  pid_t child_ = 0;
};

}  // namespace stax
