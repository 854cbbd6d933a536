#include "base/windows/win32.h"

#include <algorithm>
#include <cerrno>
#include <thread>

namespace stax::win32 {
namespace {

using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;

constexpr Ticks kFrom1601To1970{116'444'736'000'000'000};
constexpr std::chrono::milliseconds kPatience{2000};
constexpr std::chrono::milliseconds kLongestPause{100};
// MinGW's older headers lack these two.
constexpr DWORD kElevationRequired = 740;
constexpr DWORD kDiskQuotaExceeded = 1295;

int errno_for(DWORD code) {
  switch (code) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_INVALID_NAME:
    case ERROR_BAD_PATHNAME:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
    case ERROR_NOT_READY:
    case ERROR_DELETE_PENDING:
      return ENOENT;
    case ERROR_DIRECTORY:
      return ENOTDIR;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
      return EEXIST;
    case ERROR_DIR_NOT_EMPTY:
      return ENOTEMPTY;
    case ERROR_ACCESS_DENIED:
    case ERROR_PRIVILEGE_NOT_HELD:
    case kElevationRequired:
      return EACCES;
    case ERROR_WRITE_PROTECT:
      return EROFS;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
    case ERROR_USER_MAPPED_FILE:
      return EBUSY;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
    case kDiskQuotaExceeded:
      return ENOSPC;
    case ERROR_FILENAME_EXCED_RANGE:
      return ENAMETOOLONG;
    case ERROR_NOT_SAME_DEVICE:
      return EXDEV;
    case ERROR_TOO_MANY_LINKS:
      return EMLINK;
    case ERROR_CANT_RESOLVE_FILENAME:
      return ELOOP;
    case ERROR_BROKEN_PIPE:
    case ERROR_NO_DATA:
      return EPIPE;
    case ERROR_BAD_EXE_FORMAT:
    case ERROR_EXE_MACHINE_TYPE_MISMATCH:
      return ENOEXEC;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY:
      return ENOMEM;
    case ERROR_INVALID_PARAMETER:
    case ERROR_INVALID_FUNCTION:
    case ERROR_NOT_SUPPORTED:
    case ERROR_NOT_A_REPARSE_POINT:
      return EINVAL;
    default:
      return EIO;
  }
}

}  // namespace

std::wstring wide(std::string_view utf8) {
  std::wstring text(utf8.size(), L'\0');
  const int size = static_cast<int>(utf8.size());
  text.resize(static_cast<std::size_t>(::MultiByteToWideChar(CP_UTF8, 0, utf8.data(), size, text.data(), size)));
  return text;
}

std::string narrow(std::wstring_view text) {
  std::string utf8(3 * text.size(), '\0');
  const int size = static_cast<int>(text.size());
  utf8.resize(static_cast<std::size_t>(
      ::WideCharToMultiByte(CP_UTF8, 0, text.data(), size, utf8.data(), 3 * size, nullptr, nullptr)));
  return utf8;
}

std::wstring plain_path(const fs::path& path) {
  const fs::path normal = fs::absolute(path).lexically_normal();
  std::wstring text = wide((normal.has_filename() ? normal : normal.parent_path()).native());
  std::ranges::replace(text, L'/', L'\\');
  return text;
}

std::wstring long_path(const fs::path& path) {
  if (path.empty() || path.native() == kNullDevice) return wide(path.native());
  const std::wstring plain = plain_path(path);
  if (plain.starts_with(LR"(\\?\)") || plain.starts_with(LR"(\\.\)")) return plain;
  return plain.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + plain.substr(1) : LR"(\\?\)" + plain;
}

bool succeeded(bool result) noexcept {
  if (!result) errno = errno_for(::GetLastError());
  return result;
}

// Windows also says "access denied" of a file that is being deleted, and of a folder with an open file in it.
bool succeeds_soon(const std::function<bool()>& attempt) {
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  for (std::chrono::milliseconds pause{1}; !succeeded(attempt()); pause = std::min(2 * pause, kLongestPause)) {
    if ((errno != EBUSY && errno != EACCES) || std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(pause);
  }
  return true;
}

std::string text_from(const std::function<DWORD(wchar_t*, DWORD)>& fill) {
  for (std::wstring buffer(MAX_PATH, L'\0');; buffer.resize(2 * buffer.size())) {
    const DWORD size = fill(buffer.data(), static_cast<DWORD>(buffer.size()));
    if (!succeeded(size > 0)) return {};
    if (size < buffer.size()) return narrow({buffer.data(), size});
  }
}

FileHandle owned(HANDLE handle) noexcept {
  if (!succeeded(handle != nullptr && handle != INVALID_HANDLE_VALUE)) return {};
  return FileHandle(reinterpret_cast<FileHandle::Native>(handle));
}

FileHandle open_existing(const fs::path& path, DWORD access, DWORD flags) {
  const std::wstring name = long_path(path);
  return owned(::CreateFileW(name.c_str(), access | FILE_READ_ATTRIBUTES, kShareAll, nullptr, OPEN_EXISTING,
                             flags | FILE_FLAG_BACKUP_SEMANTICS, nullptr));
}

std::chrono::system_clock::time_point time_of(LARGE_INTEGER ticks) {
  return std::chrono::system_clock::time_point(Ticks(ticks.QuadPart) - kFrom1601To1970);
}

LARGE_INTEGER ticks_of(std::chrono::system_clock::time_point time) {
  return {.QuadPart = (std::chrono::floor<Ticks>(time.time_since_epoch()) + kFrom1601To1970).count()};
}

}  // namespace stax::win32
