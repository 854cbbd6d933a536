#include "base/windows/child.h"

#include <fmt/core.h>

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "base/text.h"
#include "base/windows/win32.h"
#include "base/windows_words.h"

namespace stax::win32 {
namespace {

constexpr int kInterruptedStatus = 130;
constexpr DWORD kKilledStatus = 137;
constexpr std::size_t kLongestCommandLine = 32766;

// The C runtime splits a command line again, and may expand wildcards.
std::string quoted_for_program(const std::string& word) {
  return !word.empty() && word.find_first_of(" \t\n\v\"*?") == std::string::npos ? word : windows_quoted(word);
}

// cmd.exe has no quoting that keeps these characters from running code.
std::string quoted_for_batch_file(const std::string& word, const fs::path& program) {
  if (word.find_first_of("\"%\r\n") != std::string::npos) {
    throw Error(ErrorKind::invalid_input,
                fmt::format("{} is a batch file, and cannot be given '{}'", program.string(), printable(word)),
                "leave quotes, '%' and line breaks out of its arguments");
  }
  return is_word(word, "_./:@+-\\") ? word : '"' + word + (word.ends_with('\\') ? "\\\"" : "\"");
}

struct Invocation {
  std::wstring program;
  std::wstring command_line;
};

Invocation invocation_of(const fs::path& program, std::span<const std::string> arguments) {
  const std::wstring file = plain_path(program);
  const bool is_batch_file = is_listed(".bat .cmd", to_lower(program.extension().native()));
  std::string line = is_batch_file ? quoted_for_batch_file(narrow(file), program) : quoted_for_program(narrow(file));
  for (const std::string& word : arguments)
    line += ' ' + (is_batch_file ? quoted_for_batch_file(word, program) : quoted_for_program(word));
  if (!is_batch_file) return {file.size() < MAX_PATH ? file : long_path(program), wide(line)};
  const fs::path system = text_from([](wchar_t* buffer, DWORD size) { return ::GetSystemDirectoryW(buffer, size); });
  return {plain_path(system / "cmd.exe"), wide(fmt::format("cmd.exe /d /v:off /s /c \"{}\"", line))};
}

std::wstring environment_block(const Environment& environment) {
  std::string block;
  for (const auto& [name, value] : environment.variables()) block += fmt::format("{}={}", name, value) + '\0';
  return wide(block + '\0');
}

// Copies of the streams that one child alone inherits, even while other threads start theirs.
class Inheritance {
 public:
  explicit Inheritance(const Child::Streams& streams) {
    for (std::size_t i = 0; i < streams.size(); ++i) {
      const HANDLE self = ::GetCurrentProcess();
      // A stream that this process lacks becomes the null device.
      const FileHandle none = open_existing(kNullDevice, GENERIC_READ | GENERIC_WRITE);
      if (!::DuplicateHandle(self, streams[i] == INVALID_HANDLE_VALUE ? nullptr : streams[i], self, &handles_[i], 0,
                             TRUE, DUPLICATE_SAME_ACCESS))
        ::DuplicateHandle(self, raw(none), self, &handles_[i], 0, TRUE, DUPLICATE_SAME_ACCESS);
      owners_[i] = owned(handles_[i]);
    }
    SIZE_T size = 0;
    ::InitializeProcThreadAttributeList(nullptr, 1, 0, &size);
    memory_.resize(size);
    auto* const list = reinterpret_cast<LPPROC_THREAD_ATTRIBUTE_LIST>(memory_.data());
    if (::InitializeProcThreadAttributeList(list, 1, 0, &size)) list_.reset(list);
    if (!succeeded(list_ && ::UpdateProcThreadAttribute(list, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, handles_.data(),
                                                        sizeof handles_, nullptr, nullptr)))
      throw io_error("hand on", "the standard streams");
  }

  [[nodiscard]] STARTUPINFOEXW startup() const {
    return {.StartupInfo = {.cb = sizeof(STARTUPINFOEXW),
                            .dwFlags = STARTF_USESTDHANDLES,
                            .hStdInput = handles_[0],
                            .hStdOutput = handles_[1],
                            .hStdError = handles_[2]},
            .lpAttributeList = list_.get()};
  }

 private:
  Child::Streams handles_{};
  std::array<FileHandle, 3> owners_;
  std::vector<std::byte> memory_;
  std::unique_ptr<_PROC_THREAD_ATTRIBUTE_LIST, decltype(&::DeleteProcThreadAttributeList)> list_{
      nullptr, ::DeleteProcThreadAttributeList};
};

// A program that asks to leave the job, as a server may, is let go.
bool set_kills_on_close(const FileHandle& job, bool kills) {
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags =
      JOB_OBJECT_LIMIT_BREAKAWAY_OK | (kills ? JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE : 0U);
  return succeeded(::SetInformationJobObject(raw(job), JobObjectExtendedLimitInformation, &limits, sizeof limits));
}

}  // namespace

Child::Child(const fs::path& program, const Command& command, const Environment& environment, const Streams& streams)
    : job_(owned(::CreateJobObjectW(nullptr, nullptr))) {
  if (!job_ || !set_kills_on_close(job_, true)) throw io_error("run", program);
  Invocation invocation = invocation_of(program, std::span(command.arguments).subspan(1));
  if (invocation.command_line.size() > kLongestCommandLine) throw io_error("run", program, E2BIG);
  std::wstring variables = environment_block(environment);
  const std::wstring folder = plain_path(command.folder);
  const Inheritance inheritance(streams);
  STARTUPINFOEXW startup = inheritance.startup();
  // It must start nothing before it is in the job.
  const DWORD flags = CREATE_SUSPENDED | CREATE_UNICODE_ENVIRONMENT | EXTENDED_STARTUPINFO_PRESENT;
  PROCESS_INFORMATION started{};
  if (!succeeded(::CreateProcessW(invocation.program.c_str(), invocation.command_line.data(), nullptr, nullptr, TRUE,
                                  flags, variables.data(), command.folder.empty() ? nullptr : folder.c_str(),
                                  &startup.StartupInfo, &started)))
    throw io_error("run", program);
  process_ = owned(started.hProcess);
  const FileHandle thread = owned(started.hThread);
  if (!succeeded(::AssignProcessToJobObject(raw(job_), raw(process_)))) {
    ::TerminateProcess(raw(process_), kKilledStatus);
    throw io_error("run", program);
  }
  ::ResumeThread(raw(thread));
}

HANDLE Child::event() const noexcept { return raw(process_); }

void Child::kill() const noexcept { ::TerminateJobObject(raw(job_), kKilledStatus); }

DWORD Child::wait() const {
  DWORD exit_code = 0;
  if (!succeeded(::WaitForSingleObject(raw(process_), INFINITE) == WAIT_OBJECT_0 &&
                 ::GetExitCodeProcess(raw(process_), &exit_code)))
    throw io_error("wait for", "a program");
  set_kills_on_close(job_, false);
  return exit_code;
}

int status_of(DWORD exit_code) noexcept {
  return exit_code == STATUS_CONTROL_C_EXIT ? kInterruptedStatus : static_cast<int>(exit_code);
}

}  // namespace stax::win32
