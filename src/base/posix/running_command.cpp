#include "base/running_command.h"

#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <utility>

#include "base/posix/unix.h"

namespace stax {
namespace {

// Sockets rather than pipes: writing to a child that has gone then fails without SIGPIPE.
using Channels = std::array<SocketPair, 3>;

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  std::ranges::transform(strings, pointers.begin(), [](std::string& text) { return text.data(); });
  return pointers;
}

pid_t spawn(const fs::path& program, const Command& command, const Environment& environment, const Channels& channels) {
  std::vector<std::string> arguments = command.arguments;
  std::vector<std::string> variables;
  for (const auto& [name, value] : environment.variables()) variables.push_back(fmt::format("{}={}", name, value));

  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  int number = 0;
  for (const SocketPair& channel : channels)
    ::posix_spawn_file_actions_adddup2(&actions, channel.theirs.get(), number++);
  if (!command.folder.empty()) ::posix_spawn_file_actions_addchdir_np(&actions, command.folder.c_str());
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setflags(&attributes,
                             static_cast<short>(spawn_flags() | (command.has_own_group ? POSIX_SPAWN_SETPGROUP : 0)));
  pid_t child = 0;
  const int error = ::posix_spawn(&child, program.c_str(), &actions, &attributes, pointers_to(arguments).data(),
                                  pointers_to(variables).data());
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw io_error("run", program, error);
  return child;
}

bool wait_for(pid_t child, int& status) {
  while (::waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

}  // namespace

class RunningCommand::Process {
 public:
  Process(const Command& command, const Environment& environment);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  std::string_view next();
  CommandResult finish();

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

RunningCommand::Process::Process(const Command& command, const Environment& environment)
    : program_(require_program(command.arguments.at(0), environment)),
      input_(command.input),
      patience_(command.patience ? static_cast<int>(command.patience->count()) : -1) {
  Channels channels{socket_pair(), socket_pair(), socket_pair()};
  child_ = spawn(program_, command, environment, channels);
  std::ranges::transform(channels, channels_.begin(), [](SocketPair& channel) { return std::move(channel.ours); });
}

RunningCommand::Process::~Process() {
  if (child_ == 0) return;
  ::kill(child_, SIGKILL);
  int ignored = 0;
  wait_for(child_, ignored);
}

std::string_view RunningCommand::Process::next() {
  auto& [input, output, errors] = channels_;
  while (output || errors) {
    std::array<pollfd, 3> waits{{{.fd = input.get(), .events = POLLOUT},
                                 {.fd = output.get(), .events = POLLIN},
                                 {.fd = errors.get(), .events = POLLIN}}};
    const int ready = ::poll(waits.data(), waits.size(), patience_);
    if (ready < 0 && errno != EINTR) throw io_error("wait for", program_);
    if (ready == 0) {
      has_stalled_ = true;
      ::kill(child_, SIGTERM);
      channels_ = {};  // what it has started may hold them open
    }
    if (waits[0].revents != 0) feed();
    if (waits[2].revents != 0) errors_ += receive(errors);
    if (waits[1].revents == 0) continue;
    if (const std::string_view piece = receive(output); !piece.empty()) return piece;
  }
  return {};
}

CommandResult RunningCommand::Process::finish() {
  CommandResult result;
  for (std::string_view piece = next(); !piece.empty(); piece = next()) result.output += piece;
  result.errors = std::move(errors_);
  result.has_stalled = has_stalled_;
  channels_ = {};
  int status = 0;
  if (!wait_for(std::exchange(child_, 0), status)) throw io_error("wait for", program_);
  result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return result;
}

void RunningCommand::Process::feed() {
  FileHandle& channel = channels_.front();
  const ssize_t count = send_some(channel, unsent_);
  if (count > 0) unsent_.remove_prefix(static_cast<std::size_t>(count));
  if (unsent_.empty() || (count < 0 && errno != EAGAIN && errno != EINTR)) channel = {};
}

std::string_view RunningCommand::Process::receive(FileHandle& channel) {
  const std::size_t count = channel.read_some(buffer_, "the output of a program");
  if (count == 0) channel = {};
  return {buffer_.data(), count};
}

RunningCommand::RunningCommand(const Command& command, const Environment& environment)
    : process_(std::make_unique<Process>(command, environment)) {}

RunningCommand::~RunningCommand() = default;

std::string_view RunningCommand::next() { return process_->next(); }

CommandResult RunningCommand::finish() { return process_->finish(); }

}  // namespace stax
