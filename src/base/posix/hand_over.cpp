#include "base/hand_over.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <future>

namespace stax {
namespace {

constexpr int kCannotRun = 126;
constexpr int kEndedBySignal = 128;

// All that execve() needs, prepared so that nothing is left to do between it and fork().
class ProgramImage {
 public:
  ProgramImage(const Command& command, Environment environment) : words_(command.arguments) {
    if (!command.folder.empty()) {
      fs::current_path(command.folder);
      environment.set("PWD", command.folder.string());
    }
    program_ = require_program(words_.at(0), environment, kAdviceOnMissingTool);
    for (const auto& [name, value] : environment.variables()) variables_.push_back(fmt::format("{}={}", name, value));
    word_pointers_ = pointers_to(words_);
    variable_pointers_ = pointers_to(variables_);
  }
  ProgramImage(const ProgramImage&) = delete;
  ProgramImage& operator=(const ProgramImage&) = delete;
  ~ProgramImage() = default;

  [[nodiscard]] const fs::path& program() const noexcept { return program_; }
  // Returns only if it fails.
  void load() const noexcept { ::execve(program_.c_str(), word_pointers_.data(), variable_pointers_.data()); }

 private:
  static std::vector<char*> pointers_to(std::vector<std::string>& texts) {
    std::vector<char*> pointers;
    pointers.reserve(texts.size() + 1);
    for (std::string& text : texts) pointers.push_back(text.data());
    pointers.push_back(nullptr);
    return pointers;
  }

  fs::path program_;
  std::vector<std::string> words_;
  std::vector<std::string> variables_;
  std::vector<char*> word_pointers_;
  std::vector<char*> variable_pointers_;
};

// While it lives, the signals of interest wait to be asked for.
class HeldSignals {
 public:
  HeldSignals() {
    sigemptyset(&held_);
    for (const int number : {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM}) sigaddset(&held_, number);
    ::pthread_sigmask(SIG_BLOCK, &held_, &before_);
    // If it were ignored, as a parent may have left it, the child's end would go unnoticed.
    static_cast<void>(std::signal(SIGCHLD, SIG_DFL));
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() { release(); }

  void release() const noexcept { ::pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
  [[nodiscard]] int next() const noexcept {
    int number = SIGCHLD;
    ::sigwait(&held_, &number);
    return number;
  }

 private:
  sigset_t held_{};
  sigset_t before_{};
};

// A pipe from one stream of the child to a function.
class Tap {
 public:
  Tap(int stream, const std::function<void(std::string_view)>& sink) : stream_(stream), sink_(sink) {
    if (!sink) return;
    std::array<int, 2> ends{};
    if (::pipe(ends.data()) != 0) throw io_error("create", "a pipe");
    for (const int end : ends) ::fcntl(end, F_SETFD, FD_CLOEXEC);
    ours_ = FileHandle(ends[0]);
    theirs_ = FileHandle(ends[1]);
  }

  void connect_child() const noexcept {
    if (theirs_) ::dup2(theirs_.get(), stream_);
  }

  [[nodiscard]] std::future<void> start() {
    theirs_ = {};
    if (!ours_) return {};
    return std::async(std::launch::async, [this] {
      // The function may write to a pipe that nobody reads any more.
      sigset_t broken_pipe{};
      sigemptyset(&broken_pipe);
      sigaddset(&broken_pipe, SIGPIPE);
      ::pthread_sigmask(SIG_BLOCK, &broken_pipe, nullptr);
      const FileHandle pipe = std::move(ours_);
      std::array<char, 65536> buffer{};
      while (const std::size_t count = pipe.read_some(buffer, "the output of a program")) sink_({buffer.data(), count});
    });
  }

 private:
  int stream_;
  const std::function<void(std::string_view)>& sink_;
  FileHandle ours_;
  FileHandle theirs_;
};

}  // namespace

void become(const Command& command, const Environment& environment) {
  const ProgramImage image(command, environment);
  image.load();
  throw io_error("run", image.program());
}

int run_attached(const Command& command, const Environment& environment, const Redirections& redirections) {
  const ProgramImage image(command, environment);
  const FileHandle input =
      redirections.input.empty() ? FileHandle() : FileHandle::open(redirections.input, OpenMode::read);
  Tap output(STDOUT_FILENO, redirections.output);
  Tap errors(STDERR_FILENO, redirections.errors);
  const HeldSignals signals;
  const pid_t child = ::fork();
  if (child < 0) throw io_error("run", image.program());
  if (child == 0) {
    signals.release();
    if (input) ::dup2(input.get(), STDIN_FILENO);
    output.connect_child();
    errors.connect_child();
    image.load();
    std::perror("cannot run the program");
    ::_exit(kCannotRun);
  }
  const std::array readers{output.start(), errors.start()};
  int status = 0;
  int passed_on = 0;
  while (::waitpid(child, &status, WNOHANG) == 0) {
    if (const int number = signals.next(); number != SIGCHLD) ::kill(child, passed_on = number);
  }
  if (WIFSIGNALED(status)) return kEndedBySignal + WTERMSIG(status);
  return WEXITSTATUS(status) == 0 && passed_on != 0 ? kEndedBySignal + passed_on : WEXITSTATUS(status);
}

}  // namespace stax
