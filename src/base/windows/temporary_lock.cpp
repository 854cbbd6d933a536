// An open handle is the lock: whoever asks for the only access to a temporary is refused while its maker has it open.

#include "base/temporary_lock.h"

#include <windows.h>

#include "base/temporary.h"
#include "base/windows/win32.h"

namespace stax {
namespace {

// It can be renamed meanwhile.
FileHandle open_alone(const fs::path& path) {
  const std::wstring name = win32::long_path(path);
  return win32::owned(::CreateFileW(name.c_str(), FILE_READ_DATA, FILE_SHARE_DELETE, nullptr, OPEN_EXISTING,
                                    FILE_FLAG_BACKUP_SEMANTICS | FILE_FLAG_OPEN_REPARSE_POINT, nullptr));
}

}  // namespace

FileHandle create_locked_file(const fs::path& path, unsigned permissions) {
  return FileHandle::try_open(path, OpenMode::create_new, permissions);
}

FileHandle create_locked_folder(const fs::path& path) {
  const std::wstring name = win32::long_path(path);
  if (!win32::succeeded(::CreateDirectoryW(name.c_str(), nullptr))) throw io_error("write in", path.parent_path());
  FileHandle folder;
  const auto opens = [&] { return static_cast<bool>(folder = win32::open_existing(path, FILE_READ_DATA)); };
  if (!win32::succeeds_soon(opens) && errno != ENOENT) throw io_error("write in", path.parent_path());
  return folder;
}

// A folder cannot be listed while it is held alone. So it first gets a name by which no maker will open it.
void remove_unless_locked(const fs::path& path) {
  constexpr std::string_view kMark = "-abandoned";
  const fs::path claimed = path.native().ends_with(kMark) ? path.native() : path.native() + std::string(kMark);
  const std::wstring from = win32::long_path(path);
  const std::wstring to = win32::long_path(claimed);
  if (const FileHandle alone = open_alone(path); !alone || (from != to && !::MoveFileExW(from.c_str(), to.c_str(), 0)))
    return;
  try_remove_tree(claimed);
}

bool is_temporary_in_use(const fs::path& path) { return !open_alone(path) && errno == EBUSY; }

std::vector<std::string> names_starting_with(std::string_view prefix, const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code unreadable;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable)) {
    if (std::string name = entry.path().filename(); name.starts_with(prefix)) names.push_back(std::move(name));
  }
  return names;
}

// A new file inherits the access rights of its folder, so only the read-only mark is left to take.
void take_permissions(const FileHandle& file, const fs::path& model, unsigned /*mask*/) {
  std::error_code absent;
  const fs::file_status status = fs::status(model, absent);
  if (!fs::is_regular_file(status) || (status.permissions() & fs::perms::owner_write) != fs::perms::none) return;
  FILE_BASIC_INFO info{.FileAttributes = FILE_ATTRIBUTE_READONLY};
  ::SetFileInformationByHandle(win32::raw(file), FileBasicInfo, &info, sizeof info);
}

}  // namespace stax
