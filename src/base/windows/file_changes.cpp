// The operations of filesystem.h that change something.

#include <windows.h>

#include <cerrno>
#include <cstddef>
#include <cstring>

#include "base/windows/filesystem.h"
#include "base/windows/win32.h"

namespace stax::fs {
namespace {

// Since Windows 10, NTFS can delete and replace as POSIX does: at once, even if the file is open or read-only. MinGW's
// older headers lack these names.
constexpr auto kDispositionInfoEx = static_cast<FILE_INFO_BY_HANDLE_CLASS>(21);
constexpr auto kRenameInfoEx = static_cast<FILE_INFO_BY_HANDLE_CLASS>(22);
constexpr DWORD kDeleteAsPosix = 0x01 | 0x02 | 0x10;
constexpr DWORD kRenameAsPosix = 0x01 | 0x02 | 0x40;

bool set_read_only(const std::wstring& name, bool is_read_only) {
  const DWORD old = ::GetFileAttributesW(name.c_str());
  if (old == INVALID_FILE_ATTRIBUTES) return false;
  const DWORD wanted = is_read_only ? old | FILE_ATTRIBUTE_READONLY : old & ~DWORD{FILE_ATTRIBUTE_READONLY};
  return wanted == old || ::SetFileAttributesW(name.c_str(), wanted);
}

bool delete_once(const path& file) {
  const FileHandle handle = win32::open_existing(file, DELETE, FILE_FLAG_OPEN_REPARSE_POINT);
  DWORD flags = kDeleteAsPosix;
  if (handle && ::SetFileInformationByHandle(win32::raw(handle), kDispositionInfoEx, &flags, sizeof flags)) return true;
  const std::wstring name = win32::long_path(file);
  if (!set_read_only(name, false)) return false;
  const bool is_folder = (::GetFileAttributesW(name.c_str()) & FILE_ATTRIBUTE_DIRECTORY) != 0;
  return is_folder ? ::RemoveDirectoryW(name.c_str()) : ::DeleteFileW(name.c_str());
}

bool rename_as_posix(const path& from, const std::wstring& to) {
  const FileHandle handle = win32::open_existing(from, DELETE, FILE_FLAG_OPEN_REPARSE_POINT);
  const std::size_t name_size = to.size() * sizeof(wchar_t);
  std::vector<FILE_RENAME_INFO> info(2 + name_size / sizeof(FILE_RENAME_INFO));
  std::memcpy(info.data(), &kRenameAsPosix, sizeof kRenameAsPosix);
  info.front().FileNameLength = static_cast<DWORD>(name_size);
  std::memcpy(reinterpret_cast<char*>(info.data()) + offsetof(FILE_RENAME_INFO, FileName), to.data(), name_size);
  return handle && ::SetFileInformationByHandle(win32::raw(handle), kRenameInfoEx, info.data(),
                                                static_cast<DWORD>(info.size() * sizeof(FILE_RENAME_INFO)));
}

bool rename_once(const path& from, const path& to, bool is_folder) {
  const std::wstring source = win32::long_path(from);
  const std::wstring destination = win32::long_path(to);
  if (::MoveFileExW(source.c_str(), destination.c_str(), 0)) return true;
  if (is_folder || ::GetLastError() != ERROR_ALREADY_EXISTS) return false;
  if (rename_as_posix(from, destination)) return true;
  set_read_only(destination, false);
  return ::MoveFileExW(source.c_str(), destination.c_str(), MOVEFILE_REPLACE_EXISTING);
}

bool set_write_time(const path& file, std::chrono::system_clock::time_point time) {
  const FileHandle handle = win32::open_existing(file, FILE_WRITE_ATTRIBUTES);
  FILE_BASIC_INFO info{.LastWriteTime = win32::ticks_of(time)};
  return handle &&
         win32::succeeded(::SetFileInformationByHandle(win32::raw(handle), FileBasicInfo, &info, sizeof info));
}

bool make_folders(const path& folder) {
  std::error_code unseen;
  if (is_directory(folder, unseen)) return true;
  if (folder.has_relative_path() && !make_folders(folder.parent_path())) return false;
  const std::wstring name = win32::long_path(folder);
  if (win32::succeeded(::CreateDirectoryW(name.c_str(), nullptr))) return true;
  if (errno != EEXIST) return false;
  const bool was_made_meanwhile = is_directory(folder, unseen);
  errno = ENOTDIR;
  return was_made_meanwhile;
}

// It stops at the first failure, so that the wait for a file that is held does not add up.
bool remove_below(const path& tree, ErrorSink errors) {
  if (fs::is_directory(symlink_status(tree, errors))) {
    std::error_code gone;
    for (const directory_entry& entry : directory_iterator(tree, gone)) {
      if (!remove_below(entry, errors)) return false;
    }
  }
  const auto attempt = [&] {
    if (delete_once(tree)) return true;
    // What has just been deleted stays listed for as long as another program has it open.
    if (::GetLastError() == ERROR_DIR_NOT_EMPTY) ::SetLastError(ERROR_SHARING_VIOLATION);
    return false;
  };
  return errors.check(win32::succeeds_soon(attempt) || errno == ENOENT, tree);
}

}  // namespace

void current_path(const path& folder) {
  const std::wstring name = win32::plain_path(folder);
  ErrorSink().check(win32::succeeded(::SetCurrentDirectoryW(name.c_str())), folder);
}

void last_write_time(const path& file, file_time_type time) {
  ErrorSink().check(set_write_time(file, std::chrono::file_clock::to_sys(time)), file);
}

void permissions(const path& file, perms rights, perm_options how, ErrorSink errors) {
  const bool names_writing = (rights & perms::owner_write) != perms::none;
  if ((how != perm_options::replace && !names_writing) || is_directory(file, errors)) return;
  const std::wstring name = win32::long_path(file);
  errors.check(win32::succeeded(set_read_only(name, how == perm_options::remove || !names_writing)), file);
}

void create_directories(const path& folder, ErrorSink errors) {
  errors.check(make_folders(absolute(folder).lexically_normal()), folder);
}

void create_hard_link(const path& file, const path& link, ErrorSink errors) {
  const std::wstring existing = win32::long_path(file);
  const std::wstring name = win32::long_path(link);
  errors.check(win32::succeeded(::CreateHardLinkW(name.c_str(), existing.c_str(), nullptr)), link);
}

// Windows would give the copy the time of its original, and a build would take it for unchanged.
bool copy_file(const path& from, const path& to, ErrorSink errors) {
  const std::wstring source = win32::long_path(from);
  const std::wstring copy = win32::long_path(to);
  return errors.check(win32::succeeds_soon([&] { return ::CopyFileW(source.c_str(), copy.c_str(), TRUE); }) &&
                          set_write_time(to, std::chrono::system_clock::now()),
                      to);
}

// A folder replaces nothing, not even an empty folder.
void rename(const path& from, const path& to, ErrorSink errors) {
  const bool is_folder = fs::is_directory(symlink_status(from, errors));
  errors.check(win32::succeeds_soon([&] { return rename_once(from, to, is_folder); }), from);
}

bool remove(const path& file, ErrorSink errors) {
  const bool was_there = win32::succeeds_soon([&] { return delete_once(file); });
  return errors.check(was_there || errno == ENOENT, file) && was_there;
}

void remove_all(const path& tree, ErrorSink errors) { remove_below(tree, errors); }

}  // namespace stax::fs
