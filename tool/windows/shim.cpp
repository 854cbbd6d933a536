// A launcher on Windows. stax writes copies of this program under other names, each followed by what it is to run: see
// base/shim.h. It passes its command line on as it is, so no argument is ever quoted twice.

#include "base/shim.h"

#include <windows.h>

#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

namespace {

constexpr DWORD kLongestText = 32768;
constexpr int kCannotRun = 126;

[[noreturn]] void fail(const std::wstring& file) {
  std::fwprintf(stderr, L"stax: error: a launcher cannot run %ls (Windows error %lu)\n", file.c_str(),
                ::GetLastError());
  std::exit(kCannotRun);
}

std::wstring own_path() {
  std::wstring path(kLongestText, L'\0');
  path.resize(::GetModuleFileNameW(nullptr, path.data(), kLongestText));
  return path;
}

std::wstring orders_in(const std::wstring& path) {
  const HANDLE file = ::CreateFileW(path.c_str(), GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                                    nullptr, OPEN_EXISTING, 0, nullptr);
  if (file == INVALID_HANDLE_VALUE) fail(path);
  DWORD size = ::GetFileSize(file, nullptr);
  std::string bytes(size, '\0');
  if (!::ReadFile(file, bytes.data(), size, &size, nullptr)) fail(path);
  ::CloseHandle(file);
  bytes.erase(0, bytes.rfind(stax::kShimMark) + stax::kShimMark.size());
  const int count = static_cast<int>(bytes.size());
  std::wstring orders(bytes.size(), L'\0');
  ::MultiByteToWideChar(CP_UTF8, 0, bytes.data(), count, orders.data(), count);
  return orders;
}

void assign(const std::wstring& assignment, bool prepends) {
  const std::wstring name = assignment.substr(0, assignment.find(L'='));
  std::wstring value = assignment.substr(name.size() + 1);
  std::wstring old(kLongestText, L'\0');
  old.resize(prepends ? ::GetEnvironmentVariableW(name.c_str(), old.data(), kLongestText) : 0);
  if (!old.empty()) value += L';' + old;
  ::SetEnvironmentVariableW(name.c_str(), value.c_str());
}

// All that follows the program's own name.
std::wstring arguments() {
  const wchar_t* rest = ::GetCommandLineW();
  for (bool in_quotes = false; *rest != L'\0' && (in_quotes || (*rest != L' ' && *rest != L'\t')); ++rest) {
    if (*rest == L'"') in_quotes = !in_quotes;
  }
  return rest;
}

void set_limits(HANDLE job, DWORD flags) {
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags = flags | JOB_OBJECT_LIMIT_BREAKAWAY_OK;
  ::SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
}

// If the launcher is killed, so is the program. Ctrl-C reaches both, and is the program's to answer.
DWORD run(const std::wstring& program, std::wstring command_line) {
  const HANDLE job = ::CreateJobObjectW(nullptr, nullptr);
  set_limits(job, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE);
  ::SetConsoleCtrlHandler([](DWORD event) -> BOOL { return event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT; }, TRUE);
  STARTUPINFOW startup{};
  ::GetStartupInfoW(&startup);
  PROCESS_INFORMATION started{};
  if (!::CreateProcessW(program.c_str(), command_line.data(), nullptr, nullptr, TRUE, CREATE_SUSPENDED, nullptr,
                        nullptr, &startup, &started))
    fail(program);
  ::AssignProcessToJobObject(job, started.hProcess);
  ::ResumeThread(started.hThread);
  DWORD exit_code = kCannotRun;
  ::WaitForSingleObject(started.hProcess, INFINITE);
  ::GetExitCodeProcess(started.hProcess, &exit_code);
  set_limits(job, 0);
  return exit_code;
}

}  // namespace

int main() {
  const std::wstring self = own_path();
  const std::wstring orders = orders_in(self);
  for (const wchar_t* order = orders.c_str(); *order != L'\0'; order += std::wcslen(order) + 1) {
    using enum stax::ShimField;
    const auto field = static_cast<stax::ShimField>(*order);
    const std::wstring text = order + 1;
    if (field == set || field == prepend) assign(text, field == prepend);
    if (field == program || field == alias)
      return static_cast<int>(run(text, L'"' + (field == alias ? self : text) + L'"' + arguments()));
  }
  fail(self);
}
