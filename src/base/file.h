#pragma once

#include <stax/error.h>

#include <cerrno>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/fs.h"
#include "base/host.h"

namespace stax {

// Generated files, by their absolute paths.
using GeneratedFiles = std::map<fs::path, std::string>;

// "cannot <action> <path>: <the system's reason>".
[[nodiscard]] Error io_error(std::string_view action, const fs::path& path, int error_number = errno);

// All but the first are for writing, and create the file if it is missing.
enum class OpenMode : std::uint8_t {
  read,
  update,      // keeps its content
  truncate,    // drops its content
  append,      // one write is not mixed with that of another process
  create_new,  // fails if the name is taken
};

// Owns a file descriptor, or a handle of Windows. No child inherits it.
class FileHandle {
 public:
  using Native = std::conditional_t<kOnWindows, std::intptr_t, int>;

  FileHandle() = default;
  explicit FileHandle(Native handle) noexcept : handle_(handle) {}
  FileHandle(FileHandle&& other) noexcept : handle_(std::exchange(other.handle_, kNone)) {}
  FileHandle& operator=(FileHandle&& other) noexcept;
  FileHandle(const FileHandle&) = delete;
  FileHandle& operator=(const FileHandle&) = delete;
  ~FileHandle();

  // `permissions` are those of open(2), for a new file. Windows keeps only whether its owner may write it.
  [[nodiscard]] static FileHandle open(const fs::path& path, OpenMode mode, unsigned permissions = 0666);
  // Gives an empty handle, with errno set, in place of an error.
  [[nodiscard]] static FileHandle try_open(const fs::path& path, OpenMode mode, unsigned permissions = 0666);

  [[nodiscard]] Native get() const noexcept { return handle_; }
  explicit operator bool() const noexcept { return handle_ != kNone; }

  // `name` is for the error message. Reading gives 0 at the end.
  [[nodiscard]] std::size_t read_some(std::span<char> buffer, const fs::path& name) const;
  void write_all(std::string_view bytes, const fs::path& name) const;
  void seek(std::uint64_t offset, const fs::path& name) const;
  void resize(std::uint64_t size, const fs::path& name) const;
  // Takes an exclusive lock, as FileLock does, until the handle is closed. False if another has one.
  [[nodiscard]] bool try_lock(const fs::path& name) const;

 private:
  static constexpr Native kNone = -1;

  Native handle_ = kNone;
};

// Nothing if there is no such file. One larger than `limit` bytes is refused without being read whole.
[[nodiscard]] std::optional<std::string> read_file(const fs::path& path, std::uint64_t limit = UINT64_MAX);

// For a file of lines that another program has written. Empty if there is none.
[[nodiscard]] inline std::string read_text(const fs::path& path) {
  return with_plain_line_ends(read_file(path).value_or(""));
}

// The names in a folder, sorted; none if it is not a folder.
[[nodiscard]] std::vector<std::string> list_folder(const fs::path& folder);

// All that is no folder below `folder`, relative to it and sorted. It follows no link.
[[nodiscard]] std::vector<std::string> list_tree(const fs::path& folder);

void create_folders(const fs::path& folder);
// What root makes in a user's folder would lock that user out. For anyone else, this does nothing.
void give_to_owner_of_parent(const fs::path& path);
// Removes a file or a tree, read-only folders included. Follows no link, and does not mind if nothing is there.
void remove_tree(const fs::path& path);
// For cleaning up, where a failure must not hide the error that is being reported.
void try_remove_tree(const fs::path& path);
// Makes a symbolic link. Without kMakesSymlinks it makes a hard link or a copy, of each file if `target` is a folder.
// A relative `target` starts at the folder of `link`.
void link_or_copy(const fs::path& target, const fs::path& link, std::error_code& error);
// Likewise. If `link` exists, it stays as it is.
void link_or_copy(const fs::path& target, const fs::path& link);
// Copies a tree as files that their owner can write, with links as links and today's time.
void copy_tree(const fs::path& from, const fs::path& to);

// Whether `relative` stays inside the folder that it starts from, judging by its text.
[[nodiscard]] bool stays_inside(const fs::path& relative);
// Whether `path` is `folder` or lies below it, judging by its text.
[[nodiscard]] bool lies_in(const fs::path& path, const fs::path& folder);

// Calls `take` for each line, without reading the file whole. It starts at `offset`, and gives the offset after the
// last whole line.
std::uint64_t read_lines(const fs::path& file, const std::function<void(std::string_view)>& take,
                         std::uint64_t offset = 0);

// Holds an advisory lock on a file or folder, against other threads and processes. It ends with the process.
class FileLock {
 public:
  enum class Mode : std::uint8_t { shared, exclusive };

  // Waits for the lock, and calls `on_wait` before it does. A path that does not exist is created as a file.
  explicit FileLock(const fs::path& path, Mode mode = Mode::exclusive, const std::function<void()>& on_wait = {});

 private:
  std::shared_ptr<const FileHandle> file_;  // whose deleter does what the system needs to end the lock
};

}  // namespace stax
