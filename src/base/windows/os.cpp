#include "base/os.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <io.h>
#include <stax/digest.h>
#include <windows.h>
#include <winternl.h>
#include <ws2tcpip.h>
// It needs windows.h before it.
#include <shellapi.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <memory>
#include <thread>

#include "base/text.h"
#include "base/windows/win32.h"

namespace stax {
namespace {

constexpr std::array kRunnableSuffixes{".exe", ".com", ".bat", ".cmd"};

bool has_runnable_suffix(std::string_view file) {
  return std::ranges::any_of(kRunnableSuffixes, [&](const char* suffix) { return to_lower(file).ends_with(suffix); });
}

std::optional<LARGE_INTEGER> change_ticks_of(const FileHandle& file) {
  FILE_BASIC_INFO info{};
  if (!file || !win32::succeeded(::GetFileInformationByHandleEx(win32::raw(file), FileBasicInfo, &info, sizeof info)))
    return std::nullopt;
  return info.ChangeTime.QuadPart != 0 ? info.ChangeTime : info.LastWriteTime;  // FAT has only the second
}

std::uint64_t creation_ticks_of(HANDLE process) {
  std::array<FILETIME, 4> times{};
  ::GetProcessTimes(process, &times[0], &times[1], &times[2], &times[3]);
  return std::uint64_t{times[0].dwHighDateTime} << 32U | times[0].dwLowDateTime;
}

}  // namespace

std::string system_and_machine() {
  SYSTEM_INFO system{};
  ::GetNativeSystemInfo(&system);
  if (system.wProcessorArchitecture == PROCESSOR_ARCHITECTURE_ARM64) return "Windows/ARM64";
  return system.wProcessorArchitecture == PROCESSOR_ARCHITECTURE_INTEL ? "Windows/x86" : "Windows/AMD64";
}

// Those of main() are in the system's code page, and MinGW may have expanded their wildcards.
std::vector<std::string> start_program(int /*argc*/, char** /*argv*/) {
  for (std::FILE* stream : {stdin, stdout, stderr}) ::_setmode(::_fileno(stream), _O_BINARY);
  int count = 0;
  const std::unique_ptr<wchar_t*, decltype(&::LocalFree)> words(::CommandLineToArgvW(::GetCommandLineW(), &count),
                                                                ::LocalFree);
  std::vector<std::string> arguments;
  for (int i = 0; i < count; ++i) arguments.push_back(win32::narrow(words.get()[i]));
  return arguments;
}

std::vector<std::string> process_variables() {
  const std::unique_ptr<wchar_t, decltype(&::FreeEnvironmentStringsW)> block(::GetEnvironmentStringsW(),
                                                                             ::FreeEnvironmentStringsW);
  std::vector<std::string> entries;
  for (const wchar_t* entry = block.get(); entry != nullptr && *entry != L'\0'; entry += std::wcslen(entry) + 1) {
    // cmd.exe keeps each drive's current folder under a name such as "=C:".
    if (*entry != L'=') entries.push_back(win32::narrow(entry));
  }
  return entries;
}

std::uint64_t process_id() noexcept { return ::GetCurrentProcessId(); }

bool needs_sudo() noexcept { return false; }

std::optional<fs::path> executable_path() {
  std::error_code error;
  const fs::path path = fs::canonical(
      win32::text_from([](wchar_t* buffer, DWORD size) { return ::GetModuleFileNameW(nullptr, buffer, size); }), error);
  return error ? std::nullopt : std::optional(path);
}

bool may_access(const fs::path& path, FileAccess access) {
  if (std::error_code unseen; access == FileAccess::run)
    return has_runnable_suffix(path.native()) && fs::exists(path, unseen);
  return static_cast<bool>(win32::open_existing(path, access == FileAccess::read ? FILE_READ_DATA : FILE_WRITE_DATA));
}

std::vector<std::string> suffixes_to_try(std::string_view program) {
  if (has_runnable_suffix(program)) return {""};
  return {kRunnableSuffixes.begin(), kRunnableSuffixes.end()};
}

bool means_full_disk(int error_number) noexcept { return error_number == ENOSPC; }

std::optional<std::array<std::uint8_t, 16>> parse_ipv6_address(const std::string& text) {
  std::array<std::uint8_t, 16> address{};
  if (::inet_pton(AF_INET6, text.c_str(), address.data()) != 1) return std::nullopt;
  return address;
}

void end_with_parent() noexcept {
  PROCESS_BASIC_INFORMATION own{};
  if (::NtQueryInformationProcess(::GetCurrentProcess(), ProcessBasicInformation, &own, sizeof own, nullptr) != 0)
    return;
  FileHandle parent = win32::owned(::OpenProcess(SYNCHRONIZE | PROCESS_QUERY_LIMITED_INFORMATION, FALSE,
                                                 static_cast<DWORD>(own.InheritedFromUniqueProcessId)));
  // A younger process has only been given the number of a parent that is gone.
  if (!parent || creation_ticks_of(win32::raw(parent)) > creation_ticks_of(::GetCurrentProcess())) return;
  std::thread([parent = std::move(parent)] {
    if (::WaitForSingleObject(win32::raw(parent), INFINITE) == WAIT_OBJECT_0)
      ::TerminateProcess(::GetCurrentProcess(), 1);
  }).detach();
}

// The time of the start moves when the clock is set, and its bias tells by how much.
const std::string& boot_id() {
  static const std::string id = [] {
    struct {
      std::int64_t boot_time, current_time, zone_bias, zone, boot_time_bias, sleep_time_bias;
    } times{};
    if (::NtQuerySystemInformation(SystemTimeOfDayInformation, &times, sizeof times, nullptr) != 0)
      return std::string();
    return Digest::of(std::to_string(times.boot_time - times.boot_time_bias)).hex().substr(0, 32);
  }();
  return id;
}

std::optional<fs::path> boot_id_file() { return std::nullopt; }

// A file takes over the time of creation from the one that it replaces, so only its number can tell.
std::string birth_of(const FileHandle& file) {
  BY_HANDLE_FILE_INFORMATION info{};
  if (!::GetFileInformationByHandle(win32::raw(file), &info)) return {};
  return fmt::format("{:x}-{:x}{:08x}", info.dwVolumeSerialNumber, info.nFileIndexHigh, info.nFileIndexLow);
}

std::optional<std::chrono::system_clock::time_point> change_time_of(const fs::path& path) {
  const auto ticks = change_ticks_of(win32::open_existing(path));
  return ticks ? std::optional(win32::time_of(*ticks)) : std::nullopt;
}

std::string change_stamp(const fs::path& path) {
  const FileHandle file = win32::open_existing(path);
  const auto ticks = change_ticks_of(file);
  if (!ticks && errno != ENOENT && errno != ENOTDIR) throw io_error("read", path);
  if (!ticks) return {};
  LARGE_INTEGER size{};
  ::GetFileSizeEx(win32::raw(file), &size);
  return fmt::format("{} {} {}", birth_of(file), size.QuadPart, ticks->QuadPart);
}

bool sync_file(const FileHandle& file) noexcept { return win32::succeeded(::FlushFileBuffers(win32::raw(file))); }

void sync_names_in(const fs::path& folder) {
  if (const FileHandle names = win32::open_existing(folder, FILE_WRITE_DATA); names) std::ignore = sync_file(names);
}

// Only an administrator may sync a volume. A file must be writable to be synced.
void sync_file_system(const fs::path& folder) {
  for (const std::string& name : list_tree(folder)) {
    const fs::path file = folder / name;
    const fs::perms rights = fs::status(file).permissions();
    fs::permissions(file, fs::perms::owner_write, fs::perm_options::add);
    if (!sync_file(FileHandle::open(file, OpenMode::update))) throw io_error("write", file);
    fs::permissions(file, rights);
  }
}

}  // namespace stax
