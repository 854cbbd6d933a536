#include "base/windows/pipe.h"

#include <fmt/core.h>

#include <random>
#include <utility>

#include "base/windows/win32.h"

namespace stax::win32 {
namespace {

constexpr DWORD kPipeBytes = 65536;

}  // namespace

Pipe::Pipe() : Pipe(PIPE_ACCESS_INBOUND, std::string(kPipeBytes, '\0')) {}

Pipe::Pipe(std::string text) : Pipe(PIPE_ACCESS_OUTBOUND, std::move(text)) {}

// Only a named pipe can be read without waiting. It has one instance, so nobody else can connect unnoticed.
Pipe::Pipe(DWORD direction, std::string buffer)
    : reads_(direction == PIPE_ACCESS_INBOUND),
      buffer_(std::move(buffer)),
      event_(owned(::CreateEventW(nullptr, TRUE, FALSE, nullptr))) {
  transfer_.hEvent = raw(event_);
  std::random_device random;
  const std::wstring name =
      wide(fmt::format(R"(\\.\pipe\stax-{}-{:08x}{:08x})", ::GetCurrentProcessId(), random(), random()));
  ours_ = owned(::CreateNamedPipeW(name.c_str(), direction | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE,
                                   PIPE_REJECT_REMOTE_CLIENTS, 1, kPipeBytes, kPipeBytes, 0, nullptr));
  const DWORD access = reads_ ? GENERIC_WRITE | FILE_READ_ATTRIBUTES : GENERIC_READ | FILE_WRITE_ATTRIBUTES;
  if (ours_) theirs_ = owned(::CreateFileW(name.c_str(), access, 0, nullptr, OPEN_EXISTING, 0, nullptr));
  if (!event_ || !theirs_) throw io_error("create", "a pipe");
}

HANDLE Pipe::theirs() const noexcept { return raw(theirs_); }

void Pipe::start() {
  theirs_ = {};
  if (buffer_.empty()) return close();
  begin_transfer();
}

void Pipe::begin_transfer() {
  const auto size = static_cast<DWORD>(buffer_.size());
  const BOOL is_done = reads_ ? ::ReadFile(raw(ours_), buffer_.data(), size, nullptr, &transfer_)
                              : ::WriteFile(raw(ours_), buffer_.data(), size, nullptr, &transfer_);
  is_under_way_ = is_done || ::GetLastError() == ERROR_IO_PENDING;
  if (!is_under_way_) close();
}

std::string_view Pipe::take() {
  DWORD count = 0;
  const bool went_well = ::GetOverlappedResult(raw(ours_), &transfer_, &count, TRUE);
  is_under_way_ = false;
  taken_.assign(buffer_, 0, reads_ ? count : 0);
  if (went_well && reads_) {
    begin_transfer();
  } else {
    close();
  }
  return taken_;
}

// The system may use the buffer until it has confirmed the cancellation.
void Pipe::close() noexcept {
  if (DWORD count = 0; std::exchange(is_under_way_, false)) {
    ::CancelIoEx(raw(ours_), &transfer_);
    ::GetOverlappedResult(raw(ours_), &transfer_, &count, TRUE);
  }
  ours_ = {};
}

}  // namespace stax::win32
