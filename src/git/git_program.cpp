#include "git/git_program.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include "base/text.h"
#include "model/git_source.h"
#include "net/backoff.h"
#include "oci/machine_config.h"

namespace stax {
namespace {

// Git sets these for a hook, which may be what runs us.
constexpr std::array kRepositoryVariables{"GIT_ALTERNATE_OBJECT_DIRECTORIES",
                                          "GIT_COMMON_DIR",
                                          "GIT_DEFAULT_HASH",
                                          "GIT_GRAFT_FILE",
                                          "GIT_INDEX_FILE",
                                          "GIT_NAMESPACE",
                                          "GIT_OBJECT_DIRECTORY",
                                          "GIT_QUARANTINE_PATH",
                                          "GIT_SHALLOW_FILE",
                                          "GIT_WORK_TREE"};

// Git has one exit code for all failures. Servers answer alike for what is missing and what is private.
constexpr std::array kSignsOfAbsence{"' not found",
                                     "repository not found",
                                     "does not appear to be a git repository",
                                     "not exported",
                                     "could not be found",
                                     "authentication failed",
                                     "could not read username",
                                     "could not read password",
                                     "permission denied (",
                                     "returned error: 403"};

// The user's own list can only narrow ours.
std::string allowed_protocols(const Environment& environment) {
  std::vector<std::string> allowed{"file", "git", "http", "https", "ssh"};
  if (const auto own = environment.get("GIT_ALLOW_PROTOCOL")) {
    const auto names = split(*own, ':');
    std::erase_if(allowed, [&](const std::string& name) { return std::ranges::find(names, name) == names.end(); });
  }
  return allowed.empty() ? "none" : join(allowed, ":");
}

// Git ignores its own settings for protocols once it has a list, so the list must leave out what those forbid.
void obey_protocol_settings(Environment& environment) {
  if (environment.get("GIT_ALLOW_PROTOCOL")) return;
  const std::string settings =
      start_git({.arguments = {"config", "--get-regexp", "^protocol\\..*allow$"}}, environment).finish().output;
  std::map<std::string, std::string, std::less<>> policies;
  for (const std::string_view line : split(settings, '\n'))
    policies.insert_or_assign(std::string(split_once(line, ' ').first), to_lower(split_once(line, ' ').second));
  const bool is_from_user = environment.get("GIT_PROTOCOL_FROM_USER") != "0";
  std::vector<std::string> allowed{"none"};
  const std::string ours = allowed_protocols(environment);
  for (const std::string_view name : split(ours, ':')) {
    const std::string own = policies[fmt::format("protocol.{}.allow", name)];
    const std::string policy = own.empty() ? policies["protocol.allow"] : own;
    if (policy != "never" && (policy != "user" || is_from_user)) allowed.emplace_back(name);
  }
  environment.set("GIT_ALLOW_PROTOCOL", join(allowed, ":"));
}

void forbid_prompts(Environment& environment) {
  environment.set("GIT_TERMINAL_PROMPT", "0");
  environment.set("GCM_INTERACTIVE", "never");
  // Unlike BatchMode, this leaves the user's ssh command as it is.
  environment.set("SSH_ASKPASS", "false");
  environment.set("SSH_ASKPASS_REQUIRE", "force");
}

constexpr std::array kSignsOfPassingFault{"returned error: 408",
                                          "returned error: 429",
                                          "returned error: 500",
                                          "returned error: 502",
                                          "returned error: 503",
                                          "returned error: 504",
                                          "connection reset",
                                          "connection closed by",
                                          "closed by remote host",
                                          "empty reply from server",
                                          "transfer closed with",
                                          "was not closed cleanly",
                                          "non-properly terminated",
                                          "error in the pull function",
                                          "ssl_error_syscall",
                                          "operation too slow",
                                          "early eof",
                                          "unexpected disconnect"};

bool shows_any(const CommandResult& result, std::span<const char* const> signs) {
  const std::string said = to_lower(result.errors);
  return std::ranges::any_of(signs, [&](const char* sign) { return said.find(sign) != std::string::npos; });
}

// Git has such a limit only for HTTP, where the user's own wins. Other transports are watched for silence, which takes
// a little longer, so that git has its say first.
void end_stalls(const std::string& url, const HttpTimeouts& timeouts, Command& command, Environment& environment) {
  const auto patience = std::chrono::ceil<std::chrono::seconds>(timeouts.stall);
  const bool has_own_limit = environment.get("GIT_HTTP_LOW_SPEED_LIMIT").has_value();
  const bool is_local = is_absolute_path(url) || url.starts_with("file:");
  if (!is_local && !(has_own_limit && url.starts_with("http"))) command.patience = patience + std::chrono::seconds(3);
  if (has_own_limit) return;
  environment.set("GIT_HTTP_LOW_SPEED_LIMIT", "1");
  environment.set("GIT_HTTP_LOW_SPEED_TIME", std::to_string(patience.count()));
}

bool is_progress(std::string_view line) {
  line = trim(line);
  return line.find("% (") != std::string_view::npos || line.ends_with(", done.") || line.starts_with("remote: Total ");
}

}  // namespace

RunningCommand start_git(Command command, Environment environment) {
  for (const char* name : kRepositoryVariables) environment.unset(name);
  environment.set("GIT_DIR", kNullDevice);
  environment.set("GIT_ALLOW_PROTOCOL", allowed_protocols(environment));
  environment.set("LC_ALL", "C");
  forbid_prompts(environment);
  command.arguments.insert(command.arguments.begin(), {"git", "-c", fmt::format("core.hooksPath={}", kNullDevice), "-c",
                                                       "gc.auto=0", "-c", "maintenance.auto=false"});
  return {command, environment};
}

CommandResult run_remote_git(const std::string& url, const std::function<Command(const std::string&)>& command_for,
                             Environment environment) {
  Reporter silent;
  const MachineConfig config = read_machine_config(environment, silent);
  obey_protocol_settings(environment);
  const std::string address = config.rewritten(url);
  Command command = command_for(address == url ? url : checked_git_url(address));
  end_stalls(address, config.timeouts, command, environment);
  Backoff backoff(config.retries.value_or(Route{}.retries));
  while (true) {
    CommandResult result = start_git(command, environment).finish();
    const bool may_pass = shows_any(result, kSignsOfPassingFault) && !shows_any(result, kSignsOfAbsence);
    if (!result.has_stalled && (result.status == 0 || !may_pass)) return result;
    if (!backoff.wait()) throw remote_failure(url, result);
  }
}

Error remote_failure(const std::string& url, const CommandResult& result) {
  if (result.has_stalled) {
    return {ErrorKind::unavailable, fmt::format("git cannot read {}: the exchange has stalled", url),
            "check the network, or raise network.stallTimeout in config.yaml"};
  }
  std::vector<std::string> lines;
  for (const std::string_view line : split(result.errors, '\n')) {
    if (trim(line).empty()) break;                                           // general advice follows
    const std::string_view shown = line.substr(trim(line).rfind('\r') + 1);  // a message overwrites the progress
    if (shown.find("askpass response from 'false'") == std::string_view::npos && !is_progress(shown))
      lines.emplace_back(trim(shown));
  }
  const std::string cause = fmt::format("git cannot read {}: {}", url, printable(join(lines, "; ")));
  if (shows_any(result, kSignsOfAbsence)) {
    return {ErrorKind::absent, cause,
            "check the URL; a private repository needs a credential helper or an ssh key that asks no questions"};
  }
  return {ErrorKind::unavailable, cause, fmt::format("see whether `git ls-remote {}` works", shell_quoted(url))};
}

}  // namespace stax
