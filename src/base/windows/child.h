#pragma once

#include <windows.h>

#include <array>

#include "base/process.h"

namespace stax::win32 {

// A process in a job object of its own. Until wait() has returned, it and all that it has started are killed when this
// object or this process ends.
class Child {
 public:
  // Standard input, output and error. It inherits no other handle.
  using Streams = std::array<HANDLE, 3>;

  Child(const fs::path& program, const Command& command, const Environment& environment, const Streams& streams);

  // It is set once the process has ended.
  [[nodiscard]] HANDLE event() const noexcept;
  void kill() const noexcept;
  // Gives its exit code. A server that it has started, such as a compiler's, may then live on.
  [[nodiscard]] DWORD wait() const;

 private:
  FileHandle job_;
  FileHandle process_;
};

// As a POSIX shell would tell it: Ctrl-C gives 130.
[[nodiscard]] int status_of(DWORD exit_code) noexcept;

}  // namespace stax::win32
