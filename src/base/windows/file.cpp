#include "base/file.h"

#include <windows.h>

#include <algorithm>

#include "base/windows/win32.h"

namespace stax {
namespace {

constexpr std::size_t kLargestTransfer = std::size_t{1} << 30U;

DWORD access_for(OpenMode mode) {
  if (mode == OpenMode::read) return GENERIC_READ;
  return FILE_READ_ATTRIBUTES | (mode == OpenMode::append ? FILE_APPEND_DATA | SYNCHRONIZE : GENERIC_WRITE);
}

DWORD disposition_for(OpenMode mode) {
  if (mode == OpenMode::read) return OPEN_EXISTING;
  if (mode == OpenMode::truncate) return CREATE_ALWAYS;
  return mode == OpenMode::create_new ? CREATE_NEW : OPEN_ALWAYS;
}

// Windows keeps others from reading what is locked, so the lock is on a byte that no file reaches.
bool lock_far_byte(const FileHandle& file, DWORD flags) {
  OVERLAPPED place{};
  place.OffsetHigh = 0x4000'0000;
  return win32::succeeded(::LockFileEx(win32::raw(file), flags, 0, 1, 0, &place));
}

// While one process has it open, no other can delete it. Empty, with errno set, if it cannot be made.
FileHandle open_lock_file(const std::wstring& name) {
  FileHandle file;
  win32::succeeds_soon([&] {
    file = win32::owned(::CreateFileW(name.c_str(), GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE, nullptr,
                                      OPEN_ALWAYS, FILE_ATTRIBUTE_NORMAL, nullptr));
    return static_cast<bool>(file);
  });
  return file;
}

}  // namespace

// Closing must not hide why an earlier call has failed.
FileHandle::~FileHandle() {
  if (!*this) return;
  const DWORD last_error = ::GetLastError();
  ::CloseHandle(win32::raw(*this));
  ::SetLastError(last_error);
}

FileHandle FileHandle::try_open(const fs::path& path, OpenMode mode, unsigned permissions) {
  const std::wstring name = win32::long_path(path);
  const DWORD attributes = (permissions & 0200U) != 0 ? FILE_ATTRIBUTE_NORMAL : FILE_ATTRIBUTE_READONLY;
  FileHandle file;
  bool is_folder = false;
  win32::succeeds_soon([&] {
    file = win32::owned(::CreateFileW(name.c_str(), access_for(mode), win32::kShareAll, nullptr, disposition_for(mode),
                                      attributes, nullptr));
    if (file || errno != EACCES) return static_cast<bool>(file);
    std::error_code unseen;
    is_folder = fs::is_directory(path, unseen);
    ::SetLastError(ERROR_ACCESS_DENIED);
    return is_folder;
  });
  if (is_folder) errno = mode == OpenMode::create_new ? EEXIST : EISDIR;
  return file;
}

std::size_t FileHandle::read_some(std::span<char> buffer, const fs::path& name) const {
  DWORD count = 0;
  const auto size = static_cast<DWORD>(std::min(buffer.size(), kLargestTransfer));
  if (!win32::succeeded(::ReadFile(win32::raw(*this), buffer.data(), size, &count, nullptr)) && errno != EPIPE)
    throw io_error("read", name);
  return count;
}

void FileHandle::write_all(std::string_view bytes, const fs::path& name) const {
  for (DWORD count = 0; !bytes.empty(); bytes.remove_prefix(count)) {
    const auto size = static_cast<DWORD>(std::min(bytes.size(), kLargestTransfer));
    if (!win32::succeeded(::WriteFile(win32::raw(*this), bytes.data(), size, &count, nullptr)))
      throw io_error("write", name);
  }
}

void FileHandle::seek(std::uint64_t offset, const fs::path& name) const {
  const LARGE_INTEGER position{.QuadPart = static_cast<LONGLONG>(offset)};
  if (!win32::succeeded(::SetFilePointerEx(win32::raw(*this), position, nullptr, FILE_BEGIN)))
    throw io_error("seek in", name);
}

void FileHandle::resize(std::uint64_t size, const fs::path& name) const {
  seek(size, name);
  if (!win32::succeeded(::SetEndOfFile(win32::raw(*this)))) throw io_error("write", name);
}

bool FileHandle::try_lock(const fs::path& name) const {
  if (lock_far_byte(*this, LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY)) return true;
  if (errno != EBUSY) throw io_error("lock", name);
  return false;
}

// What an administrator makes in a user's folder inherits that folder's access rights.
void give_to_owner_of_parent(const fs::path& /*path*/) {}

void link_or_copy(const fs::path& target, const fs::path& link, std::error_code& error) {
  const fs::path original = link.parent_path() / target;
  if (fs::exists(fs::symlink_status(link, error))) {
    error = std::make_error_code(std::errc::file_exists);
  } else if (fs::is_directory(original, error)) {
    const std::vector<std::string> names = list_folder(original);
    fs::create_directories(link, error);
    for (auto name = names.begin(); name != names.end() && !error; ++name)
      link_or_copy(fs::absolute(original / *name), link / *name, error);
  } else {
    // There is none across drives, on FAT, or past 1,023 for one file.
    fs::create_hard_link(original, link, error);
    if (error && error != std::errc::file_exists) fs::copy_file(original, link, error);
  }
}

FileLock::FileLock(const fs::path& path, Mode mode, const std::function<void()>& on_wait) {
  const bool is_folder = fs::is_directory(path);
  const fs::path locked = is_folder ? path / win32::kFolderLock : path;
  const std::wstring name = win32::long_path(locked);
  FileHandle file = open_lock_file(name);
  if (!file) {
    const int reason = errno;
    // A folder that cannot be written needs no protection from this process.
    if (is_folder && (reason == EACCES || reason == EROFS) && !fs::exists(locked)) return;
    throw io_error("lock", path, reason);
  }
  const DWORD flags = mode == Mode::exclusive ? LOCKFILE_EXCLUSIVE_LOCK : 0;
  if (!lock_far_byte(file, flags | LOCKFILE_FAIL_IMMEDIATELY)) {
    if (errno == EBUSY && on_wait) on_wait();
    if (!lock_far_byte(file, flags)) throw io_error("lock", path);
  }
  file_.reset(new FileHandle(std::move(file)), [is_folder, name](const FileHandle* held) {
    delete held;
    if (is_folder) ::DeleteFileW(name.c_str());  // which works only for the last to leave
  });
}

}  // namespace stax
