#include "base/console.h"

#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <cstdio>

#include "base/file.h"

namespace stax {
namespace {

int descriptor_of(StandardStream stream) { return static_cast<int>(stream); }

// Turns the terminal's echo off. The interrupt key ends the line in place of the process, so echo always comes back.
class HiddenTyping {
 public:
  HiddenTyping() {
    if (::tcgetattr(STDIN_FILENO, &original_) != 0) throw io_error("hide typing on", "the terminal");
    termios hidden = original_;
    hidden.c_lflag = (hidden.c_lflag & ~tcflag_t{ECHO | ISIG}) | tcflag_t{ECHONL};
    hidden.c_cc[VEOL] = original_.c_cc[VINTR];
    if (::tcsetattr(STDIN_FILENO, TCSANOW, &hidden) != 0) throw io_error("hide typing on", "the terminal");
  }
  HiddenTyping(const HiddenTyping&) = delete;
  HiddenTyping& operator=(const HiddenTyping&) = delete;
  ~HiddenTyping() { ::tcsetattr(STDIN_FILENO, TCSANOW, &original_); }

  [[nodiscard]] int interrupt_key() const noexcept { return original_.c_cc[VINTR]; }

 private:
  termios original_{};
};

}  // namespace

bool is_terminal(StandardStream stream) { return ::isatty(descriptor_of(stream)) != 0; }

bool enable_escapes(StandardStream stream) { return is_terminal(stream); }

std::optional<std::size_t> terminal_columns(StandardStream stream) {
  winsize size{};
  if (::ioctl(descriptor_of(stream), TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return std::nullopt;
  return size.ws_col;
}

bool write_to(StandardStream stream, std::string_view text) {
  std::FILE* const file = stream == StandardStream::output ? stdout : stderr;
  return std::fwrite(text.data(), 1, text.size(), file) == text.size() && std::fflush(file) == 0;
}

std::optional<std::string> ask_on_terminal(std::string_view prompt, Echo echo, std::size_t limit) {
  std::optional<HiddenTyping> hidden;
  if (echo == Echo::off) hidden.emplace();
  write_to(StandardStream::errors, prompt);
  std::string line;
  for (int c = 0; line.size() <= limit && (c = std::getchar()) != EOF && c != '\n'; line += static_cast<char>(c)) {
    if (hidden && c == hidden->interrupt_key()) return std::nullopt;
  }
  return line;
}

}  // namespace stax
