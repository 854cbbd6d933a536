#include "base/console.h"

#include <windows.h>

#include <array>

#include "base/windows/win32.h"

namespace stax {
namespace {

HANDLE handle_of(StandardStream stream) {
  constexpr std::array kNumbers{STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE};
  return ::GetStdHandle(kNumbers.at(static_cast<std::size_t>(stream)));
}

std::optional<DWORD> console_mode_of(StandardStream stream) {
  DWORD mode = 0;
  return ::GetConsoleMode(handle_of(stream), &mode) ? std::optional(mode) : std::nullopt;
}

// Keys come one by one and unseen. Ctrl-C is one of them and does not end the process, so echo always comes back.
class RawTyping {
 public:
  RawTyping() : original_(console_mode_of(StandardStream::input).value_or(0)) {
    if (!win32::succeeded(::SetConsoleMode(handle_of(StandardStream::input), 0)))
      throw io_error("hide typing on", "the terminal");
  }
  RawTyping(const RawTyping&) = delete;
  RawTyping& operator=(const RawTyping&) = delete;
  ~RawTyping() { ::SetConsoleMode(handle_of(StandardStream::input), original_); }

 private:
  DWORD original_;
};

std::optional<std::string> read_typed_line(wchar_t end, std::size_t limit) {
  constexpr wchar_t kControlC = 3;
  std::wstring line;
  for (wchar_t key = 0; line.size() <= limit;) {
    DWORD count = 0;
    if (!::ReadConsoleW(handle_of(StandardStream::input), &key, 1, &count, nullptr) || count == 0 || key == kControlC)
      return std::nullopt;
    if (key == end) break;
    if (key != L'\b') {
      line += key;
    } else if (!line.empty()) {
      line.resize(line.size() - (line.size() > 1 && IS_LOW_SURROGATE(line.back()) ? 2 : 1));
    }
  }
  return win32::narrow(line);
}

}  // namespace

bool is_terminal(StandardStream stream) { return console_mode_of(stream).has_value(); }

bool enable_escapes(StandardStream stream) {
  const auto mode = console_mode_of(stream);
  return mode && ::SetConsoleMode(handle_of(stream), *mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

std::optional<std::size_t> terminal_columns(StandardStream stream) {
  CONSOLE_SCREEN_BUFFER_INFO screen{};
  if (!::GetConsoleScreenBufferInfo(handle_of(stream), &screen)) return std::nullopt;
  return static_cast<std::size_t>(screen.srWindow.Right - screen.srWindow.Left + 1);
}

// A console would read bytes in its own code page, so it gets UTF-16.
bool write_to(StandardStream stream, std::string_view text) {
  const HANDLE handle = handle_of(stream);
  DWORD count = 0;
  if (is_terminal(stream)) {
    const std::wstring wide = win32::wide(text);
    return win32::succeeded(::WriteConsoleW(handle, wide.data(), static_cast<DWORD>(wide.size()), &count, nullptr));
  }
  for (; !text.empty(); text.remove_prefix(count)) {
    if (!win32::succeeded(::WriteFile(handle, text.data(), static_cast<DWORD>(text.size()), &count, nullptr)))
      return false;
  }
  return true;
}

std::optional<std::string> ask_on_terminal(std::string_view prompt, Echo echo, std::size_t limit) {
  std::optional<RawTyping> hidden;
  if (echo == Echo::off) hidden.emplace();
  write_to(StandardStream::errors, prompt);
  std::optional<std::string> line = read_typed_line(hidden ? L'\r' : L'\n', limit);
  if (hidden) write_to(StandardStream::errors, "\n");
  return line;
}

}  // namespace stax
