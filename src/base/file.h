#pragma once

#include <stax/error.h>

#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace stax {

namespace fs = std::filesystem;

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

enum class Durability : std::uint8_t {
  durable,     // on the disk before it is renamed, so that a power cut leaves the old content or the new
  disposable,  // for what is made anew when it is wrong
};

// Readers see the old content or the new, never a part. Creates the folder; an existing file keeps its permissions.
void replace_file(const fs::path& path, std::string_view content, unsigned mode = 0666,
                  Durability durability = Durability::durable);
// For generated files: as replace_file, but disposable, and it leaves the file and its time alone if it already holds
// `content`. Returns whether it wrote.
bool update_file(const fs::path& path, std::string_view content, unsigned mode = 0666);

void create_folders(const fs::path& folder);
// Removes a file or a tree, read-only folders included. Follows no link, and does not mind if nothing is there.
void remove_tree(const fs::path& path);
// Copies a tree as files that their owner can write, with links as links and today's time.
void copy_tree(const fs::path& from, const fs::path& to);

// Renames a finished folder. If `destination` exists, whoever was faster has put the same files there.
void move_into_place(const fs::path& folder, const fs::path& destination);

// Whether `relative` stays inside the folder that it starts from, judging by its text.
[[nodiscard]] bool stays_inside(const fs::path& relative);

// A fresh folder, removed with whatever is still in it.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const fs::path& parent);
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const fs::path& path() const noexcept { return path_; }

 private:
  fs::path path_;
};

// Holds an advisory lock on a file or folder, against other threads and processes. It ends with the process.
class FileLock {
 public:
  enum class Mode : std::uint8_t { shared, exclusive };

  // Waits for the lock. A path that does not exist is created as a file.
  explicit FileLock(const fs::path& path, Mode mode = Mode::exclusive);

 private:
  FileHandle file_;
};

}  // namespace stax
