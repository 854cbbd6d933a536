#include "base/running_command.h"

#include <windows.h>

#include <utility>
#include <vector>

#include "base/windows/child.h"
#include "base/windows/pipe.h"
#include "base/windows/win32.h"

namespace stax {

class RunningCommand::Process {
 public:
  Process(const Command& command, const Environment& environment)
      : input_(command.input),
        child_(require_program(command.arguments.at(0), environment), command, environment,
               {input_.theirs(), output_.theirs(), errors_.theirs()}),
        patience_(command.patience ? static_cast<DWORD>(command.patience->count()) : INFINITE) {
    for (win32::Pipe* pipe : pipes()) pipe->start();
  }

  std::string_view next() {
    while (output_.is_open() || errors_.is_open()) {
      win32::Pipe* const ready = wait_for_a_pipe();
      if (ready == nullptr) {
        result_.has_stalled = true;
        child_.kill();
        break;
      }
      const std::string_view piece = ready->take();
      if (ready == &errors_) result_.errors += piece;
      if (ready == &output_ && !piece.empty()) return piece;
    }
    for (win32::Pipe* pipe : pipes()) pipe->close();
    return {};
  }

  CommandResult finish() {
    for (std::string_view piece = next(); !piece.empty(); piece = next()) result_.output += piece;
    result_.status = win32::status_of(child_.wait());
    return std::move(result_);
  }

 private:
  std::array<win32::Pipe*, 3> pipes() { return {&input_, &errors_, &output_}; }

  // Null if patience has run out.
  win32::Pipe* wait_for_a_pipe() {
    std::vector<win32::Pipe*> open;
    std::vector<HANDLE> events;
    for (win32::Pipe* pipe : pipes()) {
      if (!pipe->is_open()) continue;
      open.push_back(pipe);
      events.push_back(pipe->event());
    }
    const DWORD index = ::WaitForMultipleObjects(static_cast<DWORD>(events.size()), events.data(), FALSE, patience_);
    if (!win32::succeeded(index != WAIT_FAILED)) throw io_error("wait for", "a program");
    return index == WAIT_TIMEOUT ? nullptr : open.at(index);
  }

  win32::Pipe input_;
  win32::Pipe output_;
  win32::Pipe errors_;
  win32::Child child_;
  DWORD patience_;
  CommandResult result_;
};

RunningCommand::RunningCommand(const Command& command, const Environment& environment)
    : process_(std::make_unique<Process>(command, environment)) {}

RunningCommand::~RunningCommand() = default;

std::string_view RunningCommand::next() { return process_->next(); }

CommandResult RunningCommand::finish() { return process_->finish(); }

}  // namespace stax
