#pragma once

#include <stax/error.h>

#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace stax {

namespace fs = std::filesystem;

// Generated files, by their absolute paths.
using GeneratedFiles = std::map<fs::path, std::string>;

// "cannot <action> <path>: <the system's reason>".
[[nodiscard]] Error io_error(std::string_view action, const fs::path& path, int error_number = errno);

// Owns a file descriptor.
class FileHandle {
 public:
  FileHandle() = default;
  explicit FileHandle(int descriptor) noexcept : descriptor_(descriptor) {}
  FileHandle(FileHandle&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  FileHandle& operator=(FileHandle&& other) noexcept;
  FileHandle(const FileHandle&) = delete;
  FileHandle& operator=(const FileHandle&) = delete;
  ~FileHandle();

  // `flags` and `mode` are those of open(2).
  [[nodiscard]] static FileHandle open(const fs::path& path, int flags, unsigned mode = 0666);

  [[nodiscard]] int get() const noexcept { return descriptor_; }
  explicit operator bool() const noexcept { return descriptor_ >= 0; }

  // `name` is for the error message. Reading gives 0 at the end.
  [[nodiscard]] std::size_t read_some(std::span<char> buffer, const fs::path& name) const;
  void write_all(std::string_view bytes, const fs::path& name) const;

 private:
  int descriptor_ = -1;
};

// Nothing if there is no such file. One larger than `limit` bytes is refused without being read whole.
[[nodiscard]] std::optional<std::string> read_file(const fs::path& path, std::uint64_t limit = UINT64_MAX);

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
  FileHandle file_;
};

}  // namespace stax
