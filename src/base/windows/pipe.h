#pragma once

#include <windows.h>

#include <string>
#include <string_view>

#include "base/file.h"

namespace stax::win32 {

// A pipe to or from a child. Our end always has one transfer under way, so that one thread can wait for several pipes.
class Pipe {
 public:
  // For the child to write to.
  Pipe();
  // For the child to read this text from.
  explicit Pipe(std::string text);
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() { close(); }

  [[nodiscard]] HANDLE theirs() const noexcept;
  // To be called once the child has its end.
  void start();

  [[nodiscard]] bool is_open() const noexcept { return static_cast<bool>(ours_); }
  // It is set when take() will not wait.
  [[nodiscard]] HANDLE event() const noexcept { return transfer_.hEvent; }
  // What has been read, valid until the next call. It closes the pipe at its end, or once its text is written.
  std::string_view take();
  void close() noexcept;

 private:
  Pipe(DWORD direction, std::string buffer);

  void begin_transfer();

  bool reads_;
  std::string buffer_;
  std::string taken_;
  FileHandle event_;
  OVERLAPPED transfer_{};
  bool is_under_way_ = false;
  FileHandle ours_;
  FileHandle theirs_;
};

}  // namespace stax::win32
