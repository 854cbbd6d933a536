// The operations of filesystem.h that change nothing.

#include <windows.h>
#include <winioctl.h>

#include <cerrno>
#include <cstring>
#include <memory>
#include <optional>

#include "base/windows/filesystem.h"
#include "base/windows/win32.h"

namespace stax::fs {
namespace {

file_status status_from(DWORD attributes) {
  if ((attributes & FILE_ATTRIBUTE_DIRECTORY) != 0) return file_status(file_type::directory, perms::owner_all);
  const bool is_read_only = (attributes & FILE_ATTRIBUTE_READONLY) != 0;
  return file_status(file_type::regular, is_read_only ? perms::owner_read : perms::owner_read | perms::owner_write);
}

file_status status_of(const path& file, bool follows_link, ErrorSink errors) {
  const std::wstring name = win32::long_path(file);
  const DWORD attributes = ::GetFileAttributesW(name.c_str());
  if (win32::succeeded(attributes != INVALID_FILE_ATTRIBUTES)) {
    if ((attributes & FILE_ATTRIBUTE_REPARSE_POINT) == 0) return status_from(attributes);
    const FileHandle handle = win32::open_existing(file, 0, follows_link ? 0 : FILE_FLAG_OPEN_REPARSE_POINT);
    FILE_ATTRIBUTE_TAG_INFO info{};
    if (handle && ::GetFileInformationByHandleEx(win32::raw(handle), FileAttributeTagInfo, &info, sizeof info)) {
      // Other reparse points, such as OneDrive's, are files like any other.
      const bool is_link = !follows_link && IsReparseTagNameSurrogate(info.ReparseTag);
      return is_link ? file_status(file_type::symlink) : status_from(info.FileAttributes);
    }
    // The aliases of Store apps, such as python.exe, can be run but not opened.
    if (errno != ENOENT && errno != ELOOP) return status_from(attributes);
  }
  if (errno == ENOENT || errno == ENOTDIR) return file_status(file_type::not_found);
  errors.check(false, file);
  return file_status(file_type::none);
}

std::optional<BY_HANDLE_FILE_INFORMATION> information_on(const path& file, ErrorSink errors) {
  const FileHandle handle = win32::open_existing(file);
  BY_HANDLE_FILE_INFORMATION info{};
  if (!errors.check(handle && win32::succeeded(::GetFileInformationByHandle(win32::raw(handle), &info)), file))
    return std::nullopt;
  return info;
}

// The start of REPARSE_DATA_BUFFER, which only the headers for drivers have.
struct ReparseHeader {
  DWORD tag;
  WORD size;
  WORD reserved;
  WORD target_offset;
  WORD target_size;
  WORD shown_offset;
  WORD shown_size;
};

}  // namespace

bool ErrorSink::check(bool succeeded, const path& where) const {
  if (succeeded) return true;
  const std::error_code code(errno, std::generic_category());
  if (code_ == nullptr) throw filesystem_error(where, code);
  *code_ = code;
  return false;
}

file_status symlink_status(const path& file, ErrorSink errors) { return status_of(file, false, errors); }
file_status status(const path& file, ErrorSink errors) { return status_of(file, true, errors); }

bool exists(const path& file, ErrorSink errors) { return fs::exists(status(file, errors)); }
bool is_directory(const path& file, ErrorSink errors) { return fs::is_directory(status(file, errors)); }
bool is_regular_file(const path& file, ErrorSink errors) { return fs::is_regular_file(status(file, errors)); }
bool is_symlink(const path& file, ErrorSink errors) { return fs::is_symlink(symlink_status(file, errors)); }

bool is_empty(const path& file, ErrorSink errors) {
  return is_directory(file, errors) ? directory_iterator(file, errors) == directory_iterator()
                                    : file_size(file, errors) == 0;
}

bool equivalent(const path& one, const path& other, ErrorSink errors) {
  const auto first = information_on(one, errors);
  const auto second = information_on(other, errors);
  return first && second && first->dwVolumeSerialNumber == second->dwVolumeSerialNumber &&
         first->nFileIndexHigh == second->nFileIndexHigh && first->nFileIndexLow == second->nFileIndexLow;
}

std::uintmax_t file_size(const path& file, ErrorSink errors) {
  const auto info = information_on(file, errors);
  return info ? std::uintmax_t{info->nFileSizeHigh} << 32U | info->nFileSizeLow : UINTMAX_MAX;
}

std::uintmax_t hard_link_count(const path& file, ErrorSink errors) {
  const auto info = information_on(file, errors);
  return info ? info->nNumberOfLinks : UINTMAX_MAX;
}

file_time_type last_write_time(const path& file, ErrorSink errors) {
  const auto info = information_on(file, errors);
  if (!info) return file_time_type::min();
  const FILETIME& written = info->ftLastWriteTime;
  return std::chrono::file_clock::from_sys(
      win32::time_of({.QuadPart = std::int64_t{written.dwHighDateTime} << 32U | written.dwLowDateTime}));
}

path read_symlink(const path& link, ErrorSink errors) {
  const bool is_link = is_symlink(link, errors);
  errno = EINVAL;
  if (!errors.check(is_link, link)) return {};
  const FileHandle handle = win32::open_existing(link, 0, FILE_FLAG_OPEN_REPARSE_POINT);
  std::wstring data(MAXIMUM_REPARSE_DATA_BUFFER_SIZE / sizeof(wchar_t), L'\0');
  DWORD size = 0;
  if (!errors.check(
          handle && win32::succeeded(::DeviceIoControl(win32::raw(handle), FSCTL_GET_REPARSE_POINT, nullptr, 0,
                                                       data.data(), MAXIMUM_REPARSE_DATA_BUFFER_SIZE, &size, nullptr)),
          link))
    return {};
  ReparseHeader header{};
  std::memcpy(&header, data.data(), sizeof header);
  errno = EINVAL;
  if (!errors.check(header.tag == IO_REPARSE_TAG_SYMLINK || header.tag == IO_REPARSE_TAG_MOUNT_POINT, link)) return {};
  const std::size_t names = sizeof header + (header.tag == IO_REPARSE_TAG_SYMLINK ? sizeof(ULONG) : 0);
  std::wstring target =
      data.substr((names + header.target_offset) / sizeof(wchar_t), header.target_size / sizeof(wchar_t));
  if (target.starts_with(LR"(\??\)")) target[1] = L'\\';
  return win32::narrow(target);
}

path current_path() {
  return win32::text_from([](wchar_t* buffer, DWORD size) { return ::GetCurrentDirectoryW(size, buffer); });
}

// Windows often names it in the short form, such as RUNNER~1.
path temp_directory_path() {
  return weakly_canonical(win32::text_from([](wchar_t* buffer, DWORD size) { return ::GetTempPathW(size, buffer); }));
}

path absolute(const path& file) {
  if (file.is_relative()) return current_path() / file;
  return file.root_path() == "/" ? current_path().root_path() / file.relative_path() : file;
}

path canonical(const path& file, ErrorSink errors) {
  const FileHandle handle = win32::open_existing(file);
  if (!errors.check(static_cast<bool>(handle), file)) return {};
  const path real = win32::text_from(
      [&](wchar_t* buffer, DWORD size) { return ::GetFinalPathNameByHandleW(win32::raw(handle), buffer, size, 0); });
  // Some drivers, such as those of RAM disks, cannot tell.
  return real.empty() ? win32::narrow(win32::plain_path(file)) : real.string();
}

// Windows itself takes ".." without a look at what stands before it.
path weakly_canonical(const path& file, ErrorSink errors) {
  const path whole = absolute(file).lexically_normal();
  path existing = whole;
  while (existing.has_relative_path() && !exists(existing, errors)) existing = existing.parent_path();
  if (!exists(existing, errors)) return whole;
  const path real = canonical(existing, errors);
  return existing == whole || real.empty() ? real : real / whole.lexically_relative(existing);
}

bool directory_iterator::enter(const path& folder, ErrorSink errors) {
  const file_status of_folder = status(folder, errors);
  errno = fs::exists(of_folder) ? ENOTDIR : ENOENT;
  if (of_folder.type() == file_type::none || !errors.check(fs::is_directory(of_folder), folder)) return false;
  const std::wstring pattern = win32::long_path(folder / "*");
  WIN32_FIND_DATAW found{};
  const HANDLE first = ::FindFirstFileExW(pattern.c_str(), FindExInfoBasic, &found, FindExSearchNameMatch, nullptr, 0);
  if (!win32::succeeded(first != INVALID_HANDLE_VALUE)) {
    errors.check(errno == ENOENT, folder);  // the root of an empty drive has not even "."
    return false;
  }
  const std::unique_ptr<void, decltype(&::FindClose)> search(first, ::FindClose);
  std::vector<directory_entry> entries;
  do {
    const std::string name = win32::narrow(found.cFileName);
    if (name != "." && name != ".." && name != win32::kFolderLock) entries.emplace_back(folder / name);
  } while (::FindNextFileW(search.get(), &found));
  if (!errors.check(win32::succeeded(::GetLastError() == ERROR_NO_MORE_FILES), folder) || entries.empty()) return false;
  levels_.push_back(std::move(entries));
  return true;
}

directory_iterator& directory_iterator::increment(ErrorSink /*errors*/) {
  while (!levels_.empty()) {
    levels_.back().pop_back();
    if (!levels_.back().empty()) break;
    levels_.pop_back();
  }
  return *this;
}

recursive_directory_iterator& recursive_directory_iterator::increment(ErrorSink errors) {
  const path current = (*this)->path();
  const bool descends = std::exchange(descends_, true) && fs::is_directory(status_of(current, follows_links_, errors));
  if (!descends || !enter(current, errors)) directory_iterator::increment(errors);
  return *this;
}

}  // namespace stax::fs

namespace stax {

fs::path from_standard(const std::filesystem::path& path) { return win32::narrow(path.native()); }

std::filesystem::path to_standard(const fs::path& path) { return win32::wide(path.native()); }

}  // namespace stax
