#include "base/hand_over.h"

#include <windows.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <list>
#include <vector>

#include "base/windows/child.h"
#include "base/windows/pipe.h"
#include "base/windows/win32.h"

namespace stax {
namespace {

using Sink = std::function<void(std::string_view)>;

// Pipes from streams of a child to functions.
class Taps {
 public:
  // Gives the handle for the child.
  HANDLE add(const Sink& sink) { return taps_.emplace_back(sink).pipe.theirs(); }

  // A server that the child has started may keep a pipe open. So once the child has ended, only what is there is read.
  void read_until_end_of(const win32::Child& child) {
    for (Tap& tap : taps_) tap.pipe.start();
    while (true) {
      taps_.remove_if([](const Tap& tap) { return !tap.pipe.is_open(); });
      std::vector<HANDLE> events;
      for (const Tap& tap : taps_) events.push_back(tap.pipe.event());
      events.push_back(child.event());  // last, since the first that is set counts
      const DWORD index = ::WaitForMultipleObjects(static_cast<DWORD>(events.size()), events.data(), FALSE, INFINITE);
      if (!win32::succeeded(index != WAIT_FAILED)) throw io_error("wait for", "a program");
      if (index == taps_.size()) return;
      Tap& tap = *std::next(taps_.begin(), index);
      if (const std::string_view piece = tap.pipe.take(); !piece.empty()) tap.sink(piece);
    }
  }

 private:
  struct Tap {
    explicit Tap(const Sink& to) : sink(to) {}

    const Sink& sink;
    win32::Pipe pipe;
  };

  std::list<Tap> taps_;
};

// The console gives Ctrl-C to the child too. While this lives, the child alone decides what follows.
class DeferredInterrupt {
 public:
  DeferredInterrupt() { ::SetConsoleCtrlHandler(note, TRUE); }
  DeferredInterrupt(const DeferredInterrupt&) = delete;
  DeferredInterrupt& operator=(const DeferredInterrupt&) = delete;
  ~DeferredInterrupt() { ::SetConsoleCtrlHandler(note, FALSE); }

  [[nodiscard]] static bool has_come() noexcept { return has_come_; }

 private:
  static BOOL WINAPI note(DWORD event) {
    has_come_ = true;
    return event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
  }

  static inline std::atomic<bool> has_come_ = false;  // a handler is given no context
};

DWORD exit_code_of(const Command& command, const Environment& environment, const Redirections& redirections) {
  if (!command.folder.empty()) fs::current_path(command.folder);
  const fs::path program = require_program(command.arguments.at(0), environment, kAdviceOnMissingTool);
  const FileHandle input =
      redirections.input.empty() ? FileHandle() : FileHandle::open(redirections.input, OpenMode::read);
  Taps taps;
  const DeferredInterrupt interrupt;
  const win32::Child child(program, {command.arguments}, environment,
                           {input ? win32::raw(input) : ::GetStdHandle(STD_INPUT_HANDLE),
                            redirections.output ? taps.add(redirections.output) : ::GetStdHandle(STD_OUTPUT_HANDLE),
                            redirections.errors ? taps.add(redirections.errors) : ::GetStdHandle(STD_ERROR_HANDLE)});
  taps.read_until_end_of(child);
  return child.wait();
}

}  // namespace

void become(const Command& command, const Environment& environment) {
  std::fflush(nullptr);
  std::_Exit(static_cast<int>(exit_code_of(command, environment, {})));
}

int run_attached(const Command& command, const Environment& environment, const Redirections& redirections) {
  const DWORD exit_code = exit_code_of(command, environment, redirections);
  return win32::status_of(exit_code == 0 && DeferredInterrupt::has_come() ? STATUS_CONTROL_C_EXIT : exit_code);
}

int run_supervised(const Command& command, const Environment& environment, const fs::path& /*scratch*/,
                   const Sink& take) {
  Taps taps;
  const HANDLE output = taps.add(take);
  const win32::Child child(require_program(command.arguments.at(0), environment), command, environment,
                           {nullptr, output, output});
  taps.read_until_end_of(child);
  return win32::status_of(child.wait());
}

}  // namespace stax
