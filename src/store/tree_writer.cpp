#include "store/tree_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>
#include <utility>
#include <vector>

#include "base/text.h"
#include "store/size_limit.h"
#include "store/unusable.h"

namespace stax {
namespace {

// The folder that the tree ends up in has a longer name than the one that it is built in.
constexpr std::size_t kRoomForFinalName = 128;
constexpr std::size_t kLongestName = 255;
constexpr std::size_t kBytesWorthAHole = 16384;
constexpr std::size_t kMembersWorthAThread = 256;

// Whether every file system takes the last name of `path`, and for no other name than its variants in case. Windows
// gives a long name a second one, with a '~'.
bool is_plain(std::string_view path) {
  const std::string_view name = path.substr(path.rfind('/') + 1);
  return name.size() <= kLongestName && std::ranges::all_of(name, [](unsigned char c) { return c < 0x80 && c != '~'; });
}

bool is_real_folder(const fs::path& path) {
  std::error_code unseen;
  return fs::is_directory(fs::symlink_status(path, unseen));
}

bool is_worth_a_hole(std::string_view piece) {
  return piece.size() >= kBytesWorthAHole && piece.front() == '\0' && piece.starts_with(piece.substr(1));
}

void write_with_holes(const FileHandle& file, ByteStream& content, const fs::path& name) {
  std::uint64_t size = 0;
  bool ends_in_hole = false;
  for (std::string_view piece = content.next(); !piece.empty(); piece = content.next()) {
    const bool follows_hole = std::exchange(ends_in_hole, is_worth_a_hole(piece));
    if (!ends_in_hole) {
      if (follows_hole) file.seek(size, name);
      file.write_all(piece, name);
    }
    size += piece.size();
  }
  if (ends_in_hole) file.resize(size, name);
}

}  // namespace

FolderCursor TreeWriter::new_cursor() {
  return {top_, root_, [this](const std::string& path) { reserve(path); }};
}

void TreeWriter::end_layer() {
  queue_.wait();
  has_lower_layers_ = written_;
  own_paths_ = pruned_ = {};
}

void TreeWriter::enter(const std::string& folder) {
  cursor_.move_to(folder);
  written_ = true;
  if (!has_lower_layers_) return;
  // Once one folder is known, so are those above it.
  std::string_view path = cursor_.path();
  for (auto end = path.rfind('/'); end != std::string_view::npos; end = path.rfind('/')) {
    path = path.substr(0, end);
    if (!own_paths_.insert(path)) break;
  }
}

TreeWriter::Name TreeWriter::claim(const MemberPath& path) {
  if (path.name().empty()) throw unusable_content("a file or link has no name");
  enter(path.folder());
  if (has_lower_layers_) own_paths_.insert(cursor_.path() + path.name());
  if (!programs_.empty()) programs_.erase(cursor_.path() + path.name());
  return reserve(cursor_.path() + path.name());
}

// The order of two members matters only if they share a path. So whatever may meet an earlier one lets the queue
// finish.
TreeWriter::Name TreeWriter::reserve(const std::string& path) {
  // Links can make a path longer than its member's name, and can lead through folders that no member names.
  if (root_.native().size() + kRoomForFinalName + path.size() >= OpenFolder::longest_path()) {
    throw unusable_content(
        fmt::format("a path is too long: with the store's, the limit is {} bytes", OpenFolder::longest_path()));
  }
  const bool is_new = reserved_.insert(to_lower(path));
  if (reserved_.size() > kMaxPackageFiles) throw too_many_files();
  if (is_new && is_plain(path)) return Name::free;
  queue_.wait();
  return Name::maybe_taken;
}

// `system_call` makes a name in a folder, and fails with EEXIST rather than reuse or follow what is there.
template <typename Create>
auto TreeWriter::create(const MemberPath& path, const Create& system_call) {
  auto result = system_call(cursor_.folder(), path.name());
  if (!result && errno == EEXIST) {
    remove_tree(root_ / cursor_.path() / path.name());  // the cursor's path holds no link
    result = system_call(cursor_.folder(), path.name());
  }
  if (!result) throw member_error("create", root_, cursor_.path() + path.name());
  return result;
}

void TreeWriter::add_file(const MemberPath& path, ByteStream& content, std::uint64_t size, bool executable) {
  const Name claimed = claim(path);
  if (kOnWindows && executable) programs_.insert(cursor_.path() + path.name());
  if (claimed == Name::free && size <= FileQueue::kMaxFileBytes && reserved_.size() > kMembersWorthAThread) {
    return queue_.add(cursor_, path.name(), content, executable);
  }
  const FileHandle file = create(
      path, [&](const OpenFolder& folder, const std::string& name) { return folder.create_file(name, executable); });
  write_with_holes(file, content, root_);
}

void TreeWriter::add_folder(const MemberPath& path) {
  if (path.name().empty()) return;
  claim(path);
  create(path, [](const OpenFolder& folder, const std::string& name) {
    return folder.create_folder(name) || (errno == EEXIST && folder.is_folder(name));
  });
}

void TreeWriter::add_symlink(const MemberPath& path, const std::string& target) {
  if (target.empty()) throw unusable_content("a link has no target");
  claim(path);
  create(path, [&](const OpenFolder& folder, const std::string& name) { return folder.create_symlink(name, target); });
}

std::uint64_t TreeWriter::add_hard_link(const MemberPath& path, const MemberPath& target) {
  claim(path);
  queue_.wait();
  FolderCursor source = new_cursor();
  source.move_to(target.folder());
  // tar writes a link to itself for a file that it was given twice.
  if (source.path() == cursor_.path() && target.name() == path.name()) return 0;
  create(path, [&](const OpenFolder& folder, const std::string& name) {
    const bool result = folder.create_hard_link(name, source.folder(), target.name());
    if (!result && (errno == ENOENT || (errno == EPERM && source.folder().is_folder(target.name())))) {
      throw unusable_content(
          fmt::format("unsafe archive: a hard link points to '{}', which is not a file of the package",
                      printable(target.folder() + target.name())));
    }
    return result;
  });
  const std::optional<std::uint64_t> size = cursor_.folder().size_of(path.name());
  if (!size) throw member_error("read", root_, cursor_.path() + path.name());
  return *size;
}

void TreeWriter::hide(const MemberPath& path) {
  queue_.wait();
  if (has_replaced(path.folder())) return;
  enter(path.folder());
  if (has_lower_layers_) prune(cursor_.path() + path.name());
}

void TreeWriter::hide_children(const std::string& folder) {
  queue_.wait();
  if (has_replaced(folder)) return;
  enter(folder);
  if (has_lower_layers_) prune_children(cursor_.path());
}

// Whether this layer has put a file or link in the place of `folder`, or of one above it. umoci follows that with a
// whiteout for each thing that the folder held.
bool TreeWriter::has_replaced(const std::string& folder) const {
  for (auto end = folder.find('/'); end != std::string::npos; end = folder.find('/', end + 1)) {
    const std::string path = folder.substr(0, end);
    if (!own_paths_.contains(path)) return false;
    if (!is_real_folder(root_ / path)) return true;
  }
  return false;
}

// No folder of `path` is a link.
void TreeWriter::prune(const std::string& path) {
  if (!own_paths_.contains(path)) {
    remove_tree(root_ / path);
  } else if (is_real_folder(root_ / path)) {
    prune_children(path + '/');
  }
}

void TreeWriter::prune_children(const std::string& folder) {
  if (!pruned_.insert(folder)) return;
  std::error_code error;
  const std::vector<fs::directory_entry> children(fs::directory_iterator(root_ / folder, error), {});
  if (error) throw io_error("read", root_ / folder, error.value());
  for (const auto& child : children) prune(folder + child.path().filename().string());
}

}  // namespace stax
