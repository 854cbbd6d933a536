#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/file.h"

// Whatever stax writes begins as a temporary file or folder, and appears by one rename. A temporary is locked for as
// long as its maker lives, which tells it from one that a killed process has left behind.
namespace stax {

enum class Durability : std::uint8_t {
  durable,     // on the disk before it is renamed, so that a power cut leaves the old content or the new
  disposable,  // for what is made anew when it is wrong
};

// A file in `folder` that is removed again unless it is published.
class TemporaryFile {
 public:
  // Errors name `destination`, which has to be on the same file system.
  TemporaryFile(const fs::path& folder, fs::path destination, unsigned mode = 0666);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  [[nodiscard]] const FileHandle& file() const noexcept { return file_; }
  void append(std::string_view bytes) const { file_.write_all(bytes, destination_); }
  // Creates the destination's folder.
  void publish(Durability durability);

 private:
  fs::path destination_;
  fs::path path_;
  FileHandle file_;
};

// A fresh folder, removed with whatever is still in it. Clears `parent` of abandoned temporaries.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const fs::path& parent);
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const fs::path& path() const noexcept { return path_; }

 private:
  fs::path path_;
  FileHandle lock_;
};

// Readers see the old content or the new, never a part. An existing file keeps its permissions. Creates the folder, or
// clears it of abandoned temporaries.
void replace_file(const fs::path& path, std::string_view content, unsigned mode = 0666,
                  Durability durability = Durability::durable);
// For generated files: as replace_file, but disposable, and it leaves the file and its time alone if it already holds
// `content`. Returns whether it wrote.
bool update_file(const fs::path& path, std::string_view content, unsigned mode = 0666);

// As update_file, but it lists each folder only once. Scripts get the run bit.
void update_files(const GeneratedFiles& files);

// Remembers a file as it is now, or that there is none. Going back needs no free space.
class FileCheckpoint {
 public:
  explicit FileCheckpoint(const fs::path& path);

  void restore();

 private:
  fs::path path_;
  std::optional<std::string> content_;
  std::optional<TemporaryFile> copy_;
};

// Renames a finished folder. If `destination` exists, whoever was faster has put the same files there.
void move_into_place(const fs::path& folder, const fs::path& destination);

// Removes a file or a tree by way of `folder`, so that an interruption leaves an abandoned temporary and not half a
// tree. It needs no free space.
void discard(const fs::path& path, const fs::path& folder);

[[nodiscard]] bool is_temporary(std::string_view name) noexcept;
// Whether a process on this machine is at work on it.
[[nodiscard]] bool is_temporary_in_use(const fs::path& path);
// Only this user's. Never fails: what stays does no harm.
void remove_abandoned_temporaries(const fs::path& folder);

}  // namespace stax
