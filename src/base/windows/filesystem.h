#pragma once

#include <cstdint>
#include <filesystem>
#include <system_error>
#include <utility>
#include <vector>

#include "base/windows/path.h"

// The part of std::filesystem that stax uses, for Windows. The standard's own has wide paths, and MinGW's knows neither
// links nor long paths. Errors are those of errno. It makes no symbolic links, and no file has a run bit.
// NOLINTBEGIN(readability-identifier-naming)
namespace stax::fs {

using std::filesystem::directory_options;
using std::filesystem::file_status;
using std::filesystem::file_time_type;
using std::filesystem::file_type;
using std::filesystem::perm_options;
using std::filesystem::perms;

class filesystem_error : public std::system_error {
 public:
  filesystem_error(path where, std::error_code code) : system_error(code, where.string()), path_(std::move(where)) {}

  [[nodiscard]] const path& path1() const noexcept { return path_; }

 private:
  path path_;
};

// The last argument of each operation. A failure goes into the code that it is given, or else is thrown.
class ErrorSink {
 public:
  ErrorSink() = default;
  ErrorSink(std::error_code& code) noexcept : code_(&code) { code.clear(); }

  // Reports errno unless `succeeded`, which it gives back.
  bool check(bool succeeded, const path& where) const;

 private:
  std::error_code* code_ = nullptr;
};

// A junction counts as a symbolic link.
[[nodiscard]] file_status symlink_status(const path& file, ErrorSink errors = {});
[[nodiscard]] file_status status(const path& file, ErrorSink errors = {});

[[nodiscard]] inline bool exists(file_status of) noexcept { return std::filesystem::exists(of); }
[[nodiscard]] inline bool is_directory(file_status of) noexcept { return of.type() == file_type::directory; }
[[nodiscard]] inline bool is_regular_file(file_status of) noexcept { return of.type() == file_type::regular; }
[[nodiscard]] inline bool is_symlink(file_status of) noexcept { return of.type() == file_type::symlink; }
[[nodiscard]] bool exists(const path& file, ErrorSink errors = {});
[[nodiscard]] bool is_directory(const path& file, ErrorSink errors = {});
[[nodiscard]] bool is_regular_file(const path& file, ErrorSink errors = {});
[[nodiscard]] bool is_symlink(const path& file, ErrorSink errors = {});
[[nodiscard]] bool is_empty(const path& file, ErrorSink errors = {});
[[nodiscard]] bool equivalent(const path& one, const path& other, ErrorSink errors = {});
[[nodiscard]] std::uintmax_t file_size(const path& file, ErrorSink errors = {});
[[nodiscard]] std::uintmax_t hard_link_count(const path& file, ErrorSink errors = {});
[[nodiscard]] file_time_type last_write_time(const path& file, ErrorSink errors = {});
[[nodiscard]] path read_symlink(const path& link, ErrorSink errors = {});

[[nodiscard]] path current_path();
[[nodiscard]] path temp_directory_path();
[[nodiscard]] path absolute(const path& file);
// Each name gets the letter case that it has on the disk.
[[nodiscard]] path canonical(const path& file, ErrorSink errors = {});
[[nodiscard]] path weakly_canonical(const path& file, ErrorSink errors = {});

void current_path(const path& folder);
void last_write_time(const path& file, file_time_type time);
// Only the owner's right to write a file has an effect.
void permissions(const path& file, perms rights, perm_options how = perm_options::replace, ErrorSink errors = {});
void create_directories(const path& folder, ErrorSink errors = {});
void create_hard_link(const path& file, const path& link, ErrorSink errors = {});
bool copy_file(const path& from, const path& to, ErrorSink errors = {});
// These three wait a short time for a program that has the file open, such as a virus scanner.
void rename(const path& from, const path& to, ErrorSink errors = {});
bool remove(const path& file, ErrorSink errors = {});
void remove_all(const path& tree, ErrorSink errors = {});

class directory_entry {
 public:
  explicit directory_entry(fs::path file) : path_(std::move(file)) {}

  [[nodiscard]] const fs::path& path() const noexcept { return path_; }
  operator const fs::path&() const noexcept { return path_; }

  [[nodiscard]] bool is_directory(ErrorSink errors = {}) const { return fs::is_directory(path_, errors); }
  [[nodiscard]] bool is_regular_file(ErrorSink errors = {}) const { return fs::is_regular_file(path_, errors); }
  [[nodiscard]] bool is_symlink(ErrorSink errors = {}) const { return fs::is_symlink(path_, errors); }
  [[nodiscard]] file_time_type last_write_time(ErrorSink errors = {}) const {
    return fs::last_write_time(path_, errors);
  }

 private:
  fs::path path_;
};

// It reads a folder whole, so that it holds no handle that would keep the folder from being renamed.
class directory_iterator {
 public:
  using iterator_category = std::input_iterator_tag;
  using value_type = directory_entry;
  using difference_type = std::ptrdiff_t;
  using pointer = const directory_entry*;
  using reference = const directory_entry&;

  directory_iterator() = default;
  explicit directory_iterator(const path& folder, ErrorSink errors = {}) { enter(folder, errors); }

  const directory_entry& operator*() const { return levels_.back().back(); }
  const directory_entry* operator->() const { return &**this; }
  directory_iterator& operator++() { return increment({}); }
  directory_iterator& increment(ErrorSink errors);
  // Only good for comparing with the end.
  bool operator==(const directory_iterator& other) const noexcept { return levels_.empty() && other.levels_.empty(); }

 protected:
  // Makes the folder's first entry the current one. False if it has none.
  bool enter(const path& folder, ErrorSink errors);

  std::vector<std::vector<directory_entry>> levels_;  // what is left of each folder, with the current entry last
};

class recursive_directory_iterator : public directory_iterator {
 public:
  recursive_directory_iterator() = default;
  explicit recursive_directory_iterator(const path& folder, ErrorSink errors = {})
      : directory_iterator(folder, errors) {}
  recursive_directory_iterator(const path& folder, directory_options options, ErrorSink errors = {})
      : directory_iterator(folder, errors), follows_links_(options == directory_options::follow_directory_symlink) {}

  recursive_directory_iterator& operator++() { return increment({}); }
  recursive_directory_iterator& increment(ErrorSink errors);
  [[nodiscard]] int depth() const noexcept { return static_cast<int>(levels_.size()) - 1; }
  void disable_recursion_pending() noexcept { descends_ = false; }

 private:
  bool follows_links_ = false;
  bool descends_ = true;
};

inline directory_iterator begin(directory_iterator entries) { return entries; }
inline directory_iterator end(const directory_iterator& /*entries*/) { return {}; }
inline recursive_directory_iterator begin(recursive_directory_iterator entries) { return entries; }
inline recursive_directory_iterator end(const recursive_directory_iterator& /*entries*/) { return {}; }

}  // namespace stax::fs
// NOLINTEND(readability-identifier-naming)

namespace stax {

[[nodiscard]] fs::path from_standard(const std::filesystem::path& path);
[[nodiscard]] std::filesystem::path to_standard(const fs::path& path);

}  // namespace stax
