#include "oci/login.h"

#include <fmt/core.h>
#include <termios.h>
#include <unistd.h>

#include <cstdio>

#include "commands.h"

namespace stax::tool {
namespace {

constexpr std::size_t kMaxSecretBytes = std::size_t{64} << 10U;
constexpr int kInterrupted = 130;

struct LoginFlags {
  std::string host;
  std::string username;
  bool password_stdin = false;
};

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

// Without its line ending. Nothing if the key `cancel` comes first.
std::optional<std::string> read_until(int end, int cancel = EOF) {
  std::string text;
  for (int c = std::getchar(); c != EOF && c != end; c = std::getchar()) {
    if (c == cancel) return std::nullopt;
    if (text.size() == kMaxSecretBytes) {
      throw Error(ErrorKind::invalid_input, "the input is longer than the limit of 64 KiB", "give only the password");
    }
    text += static_cast<char>(c);
  }
  while (text.ends_with('\n') || text.ends_with('\r')) text.pop_back();
  return text;
}

std::optional<Credentials> ask_user(std::string username) {
  if (::isatty(STDIN_FILENO) == 0) {
    throw Error(ErrorKind::invalid_input, "there is no terminal to ask for the password",
                "pipe it to `stax login HOST -u USER --password-stdin`");
  }
  if (username.empty()) {
    fmt::print(stderr, "Username: ");
    username = read_until('\n').value_or("");
  }
  const HiddenTyping hidden;
  fmt::print(stderr, "Password: ");
  const auto password = read_until('\n', hidden.interrupt_key());
  return password ? std::optional(Credentials::of(std::move(username), *password)) : std::nullopt;
}

int run_login(const LoginFlags& flags, Invocation& invocation) {
  const std::string host = login_host(flags.host);
  const std::optional<Credentials> credentials =
      flags.password_stdin ? Credentials::of(flags.username, read_until(EOF).value_or("")) : ask_user(flags.username);
  if (!credentials) return kInterrupted;
  const std::string place = log_in(host, *credentials, invocation.context.environment, invocation.terminal);
  invocation.terminal.status(fmt::format("Logged in to {}; saved in {}", host, place));
  return 0;
}

}  // namespace

void declare_login(CommandSpec& stax) {
  const auto flags = std::make_shared<LoginFlags>();
  stax.command("login", "Check and save the credentials for a registry", "stax login ghcr.io -u USER")
      .option("HOST", "", flags->host, "The registry")
      .required("HOST")
      .option("-u,--username", "USER", flags->username, "The user name")
      .flag("--password-stdin", flags->password_stdin, "Read the password or token from stdin")
      .runs([flags](Invocation& invocation) { return run_login(*flags, invocation); });
}

}  // namespace stax::tool
