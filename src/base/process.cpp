#include "base/process.h"

#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "base/text.h"

namespace stax {
namespace {

// A socket rather than a pipe: writing to a child that has gone then fails without SIGPIPE.
struct Channel {
  FileHandle ours;
  FileHandle theirs;

  Channel() {
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) throw io_error("create", "a pipe");
    ours = FileHandle(ends[0]);
    theirs = FileHandle(ends[1]);
  }
};
using Channels = std::array<Channel, 3>;  // standard input, output and error

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  std::ranges::transform(strings, pointers.begin(), [](std::string& text) { return text.data(); });
  return pointers;
}

pid_t spawn(const fs::path& program, const Command& command, const Environment& environment, Channels& channels) {
  std::vector<std::string> arguments = command.arguments;
  std::vector<std::string> variables;
  for (const auto& [name, value] : environment.variables()) variables.push_back(fmt::format("{}={}", name, value));

  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  int number = 0;
  for (const Channel& channel : channels) ::posix_spawn_file_actions_adddup2(&actions, channel.theirs.get(), number++);
  if (!command.folder.empty()) ::posix_spawn_file_actions_addchdir_np(&actions, command.folder.c_str());
  pid_t child = 0;
  const int error = ::posix_spawn(&child, program.c_str(), &actions, nullptr, pointers_to(arguments).data(),
                                  pointers_to(variables).data());
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw io_error("run", program, error);
  for (Channel& channel : channels) channel.theirs = {};
  return child;
}

void feed(FileHandle& channel, std::string_view& input) {
  const ssize_t count = ::send(channel.get(), input.data(), input.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
  if (count > 0) input.remove_prefix(static_cast<std::size_t>(count));
  if (input.empty() || (count < 0 && errno != EAGAIN && errno != EINTR)) channel = {};
}

void drain(FileHandle& channel, std::string& text) {
  std::array<char, 16384> buffer{};
  const std::size_t count = channel.read_some(buffer, "the output of a program");
  text.append(buffer.data(), count);
  if (count == 0) channel = {};
}

}  // namespace

std::optional<fs::path> find_program(std::string_view name, const Environment& environment) {
  const auto is_program = [](const fs::path& path) {
    return ::access(path.c_str(), X_OK) == 0 && fs::is_regular_file(path);
  };
  if (name.find('/') != std::string_view::npos) {
    return is_program(name) ? std::optional(fs::absolute(name)) : std::nullopt;
  }
  const std::string search_path = environment.get("PATH").value_or("/usr/bin:/bin");
  for (const std::string_view folder : split(search_path, ':')) {
    const fs::path candidate = fs::path(folder) / name;
    if (!folder.empty() && is_program(candidate)) return fs::absolute(candidate);
  }
  return std::nullopt;
}

CommandResult run_command(const Command& command, const Environment& environment) {
  const std::string& name = command.arguments.at(0);
  const auto program = find_program(name, environment);
  if (!program) {
    throw Error(ErrorKind::local_io, fmt::format("the program '{}' was not found", name),
                "install it, or add it to PATH");
  }
  Channels channels;
  const pid_t child = spawn(*program, command, environment, channels);

  CommandResult result;
  std::string_view unsent = command.input;
  auto& [input, output, errors] = channels;
  while (output.ours || errors.ours) {
    std::array<pollfd, 3> waits{{{.fd = input.ours.get(), .events = POLLOUT},
                                 {.fd = output.ours.get(), .events = POLLIN},
                                 {.fd = errors.ours.get(), .events = POLLIN}}};
    if (::poll(waits.data(), waits.size(), -1) < 0 && errno != EINTR) throw io_error("wait for", *program);
    if (waits[0].revents != 0) feed(input.ours, unsent);
    if (waits[1].revents != 0) drain(output.ours, result.output);
    if (waits[2].revents != 0) drain(errors.ours, result.errors);
  }
  input.ours = {};
  int status = 0;
  while (::waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw io_error("wait for", *program);
  }
  result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return result;
}

}  // namespace stax
