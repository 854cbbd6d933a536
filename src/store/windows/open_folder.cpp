// A tree that stax unpacks on Windows never holds a real link, so a path of sound names cannot leave it. Until the tree
// is whole, a link is a small file: a random mark, which no archive can know, and then the target.

#include "store/open_folder.h"

#include <fmt/core.h>
#include <windows.h>

#include <atomic>
#include <random>

#include "base/file_search.h"
#include "base/text.h"
#include "base/windows/win32.h"
#include "store/link_copies.h"
#include "store/member_path.h"
#include "store/unusable.h"

namespace stax {
namespace {

constexpr std::size_t kLongestPath = 32'000;

struct LinkMark {
  std::string text;
  std::atomic<bool> is_used = false;
};

std::optional<std::string> target_in(const fs::path& file, const LinkMark& mark) {
  if (!mark.is_used || !fs::is_regular_file(file) || read_part(file, 0, mark.text.size()) != mark.text)
    return std::nullopt;
  return read_file(file).value_or(mark.text).substr(mark.text.size());
}

// Windows also finds a file by a name in another letter case, or by its short name, such as LONGNA~1.
void refuse_other_spelling(const fs::path& path) {
  const int reason = errno;
  const std::wstring name = win32::long_path(path);
  WIN32_FIND_DATAW found{};
  const HANDLE search = ::FindFirstFileExW(name.c_str(), FindExInfoBasic, &found, FindExSearchNameMatch, nullptr, 0);
  if (search != INVALID_HANDLE_VALUE) {
    ::FindClose(search);
    if (const std::string other = win32::narrow(found.cFileName); other != path.filename().native()) {
      throw unusable_content(fmt::format("unsafe archive: Windows takes '{}' and '{}' for the same name",
                                         printable(other), printable(path.filename().native())));
    }
  }
  errno = reason;
}

bool was_created(bool succeeded, const fs::path& path) {
  if (!succeeded && errno == EEXIST) refuse_other_spelling(path);
  return succeeded;
}

bool fails_with(int error_number) {
  errno = error_number;
  return false;
}

}  // namespace

struct OpenFolder::State {
  fs::path path;
  std::shared_ptr<LinkMark> mark;

  // A name may also come from the target of a link, which nothing has checked yet.
  [[nodiscard]] fs::path operator/(const std::string& name) const {
    refuse_name_unfit_for_windows(name);
    return path / name;
  }
};

OpenFolder OpenFolder::root_of_tree(const fs::path& folder) {
  std::random_device random;
  auto mark = std::make_shared<LinkMark>();
  mark->text = fmt::format("stax link {:08x}{:08x}{:08x}{:08x} ", random(), random(), random(), random());
  return OpenFolder(std::make_shared<State>(State{fs::absolute(folder), std::move(mark)}));
}

std::size_t OpenFolder::longest_path() noexcept { return kLongestPath; }

std::optional<OpenFolder> OpenFolder::open_folder(const std::string& name) const {
  fs::path path = *state_ / name;
  refuse_other_spelling(path);
  const fs::file_status status = fs::symlink_status(path);
  if (fs::is_directory(status)) return OpenFolder(std::make_shared<State>(State{std::move(path), state_->mark}));
  errno = fs::exists(status) ? ENOTDIR : ENOENT;
  return std::nullopt;
}

bool OpenFolder::is_folder(const std::string& name) const {
  const int reason = errno;
  const bool answer = fs::is_directory(fs::symlink_status(*state_ / name));
  errno = reason;
  return answer;
}

std::optional<std::string> OpenFolder::read_link(const std::string& name) const {
  return target_in(*state_ / name, *state_->mark);
}

std::optional<std::uint64_t> OpenFolder::size_of(const std::string& name) const {
  std::error_code error;
  const std::uint64_t size = fs::file_size(*state_ / name, error);
  errno = error.value();
  return error ? std::nullopt : std::optional(size);
}

FileHandle OpenFolder::create_file(const std::string& name, bool /*executable*/) const {
  const fs::path path = *state_ / name;
  FileHandle file = FileHandle::try_open(path, OpenMode::create_new, 0444);
  was_created(static_cast<bool>(file), path);
  return file;
}

bool OpenFolder::create_folder(const std::string& name) const {
  const fs::path path = *state_ / name;
  const std::wstring wide = win32::long_path(path);
  return was_created(win32::succeeded(::CreateDirectoryW(wide.c_str(), nullptr)), path);
}

bool OpenFolder::create_symlink(const std::string& name, const std::string& target) const {
  const FileHandle file = create_file(name, false);
  if (!file) return false;
  file.write_all(state_->mark->text + target, state_->path / name);
  state_->mark->is_used = true;
  return true;
}

bool OpenFolder::create_hard_link(const std::string& name, const OpenFolder& from, const std::string& original) const {
  const fs::path existing = *from.state_ / original;
  if (!fs::is_regular_file(existing)) return fails_with(fs::exists(existing) ? EPERM : ENOENT);
  refuse_other_spelling(existing);
  std::error_code error;
  link_or_copy(existing, *state_ / name, error);
  return was_created(!error || fails_with(error.value()), state_->path / name);
}

bool OpenFolder::remove_file(const std::string& name) const {
  std::error_code error;
  fs::remove(*state_ / name, error);
  return !error || fails_with(error.value());
}

std::map<std::string, std::string> OpenFolder::settle_links() const {
  if (!state_->mark->is_used) return {};
  TreeListing tree;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(state_->path)) {
    tree[entry.path().lexically_relative(state_->path)] = {.is_folder = entry.is_directory(),
                                                           .target = target_in(entry, *state_->mark).value_or("")};
  }
  const std::vector<LinkCopy> copies = copies_for_links(tree);
  std::map<std::string, std::string> links;
  for (const auto& [path, item] : tree) {
    if (item.target.empty()) continue;
    links.emplace(path, item.target);
    fs::remove(state_->path / path);
  }
  for (const auto& [path, original] : copies) {
    if (original.empty()) {
      create_folders(state_->path / path);
    } else {
      link_or_copy(state_->path / original, state_->path / path);
    }
  }
  return links;
}

}  // namespace stax
