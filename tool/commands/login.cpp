#include "oci/login.h"

#include <fmt/core.h>

#include "base/console.h"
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

std::string without_line_ending(std::string text) {
  if (text.size() > kMaxSecretBytes)
    throw Error(ErrorKind::invalid_input, "the input is longer than the limit of 64 KiB", "give only the password");
  while (text.ends_with('\n') || text.ends_with('\r')) text.pop_back();
  return text;
}

std::optional<Credentials> ask_user(std::string username) {
  if (!is_terminal(StandardStream::input)) {
    throw Error(ErrorKind::invalid_input, "there is no terminal to ask for the password",
                "pipe it to `stax login HOST -u USER --password-stdin`");
  }
  if (username.empty()) {
    const auto typed = ask_on_terminal("Username: ", Echo::on, kMaxSecretBytes);
    if (!typed) return std::nullopt;
    username = without_line_ending(*typed);
  }
  const auto password = ask_on_terminal("Password: ", Echo::off, kMaxSecretBytes);
  return password ? std::optional(Credentials::of(std::move(username), without_line_ending(*password))) : std::nullopt;
}

int run_login(const LoginFlags& flags, Invocation& invocation) {
  const std::string host = login_host(flags.host);
  const std::optional<Credentials> credentials =
      flags.password_stdin ? Credentials::of(flags.username, without_line_ending(read_standard_input(kMaxSecretBytes)))
                           : ask_user(flags.username);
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
