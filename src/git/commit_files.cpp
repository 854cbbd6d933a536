#include "git/commit_files.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "base/text.h"
#include "store/size_limit.h"
#include "store/tree_writer.h"
#include "store/unusable.h"

namespace stax {
namespace {

constexpr std::size_t kFilesPerBatch = 16384;
constexpr std::size_t kMaxRecordBytes = 8192;  // room for the longest path

// Cuts git's output into records, and into blobs of any size.
class Output final : public ByteStream {
 public:
  explicit Output(ByteStream& source) : source_(source) {}

  // Empty at the end.
  std::string record(char terminator) {
    std::string text;
    while (fill()) {
      const std::size_t end = rest_.find(terminator);
      text += rest_.substr(0, end);
      if (text.size() > kMaxRecordBytes) throw unusable_content("a path is longer than the limit of 4096 bytes");
      rest_.remove_prefix(end == std::string_view::npos ? rest_.size() : end + 1);
      if (end != std::string_view::npos) break;
    }
    return text;
  }

  // As a stream, it is then the next `size` bytes.
  void start_blob(std::uint64_t size) { blob_left_ = size; }

  std::string_view next() override {
    if (blob_left_ == 0) return {};
    if (!fill()) throw Error(ErrorKind::local_io, "git ended in the middle of a file");
    const std::string_view piece = rest_.substr(0, blob_left_);
    rest_.remove_prefix(piece.size());
    blob_left_ -= piece.size();
    return piece;
  }

 private:
  bool fill() {
    if (rest_.empty()) rest_ = source_.next();
    return !rest_.empty();
  }

  ByteStream& source_;
  std::string_view rest_;
  std::uint64_t blob_left_ = 0;
};

struct TreeEntry {
  std::string mode;
  std::string id;
  std::uint64_t size = 0;
  std::string path;

  [[nodiscard]] bool is_folder() const { return mode == "040000"; }
  [[nodiscard]] bool is_submodule() const { return mode == "160000"; }
  [[nodiscard]] bool is_symlink() const { return mode == "120000"; }
  [[nodiscard]] bool is_executable() const { return mode == "100755"; }
};

// "<mode> <type> <id> <padded size>\t<path>"
TreeEntry parse_entry(std::string_view line) {
  const auto [facts, path] = split_once(line, '\t');
  const auto [mode, from_type] = split_once(facts, ' ');
  const auto [id, padded_size] = split_once(split_once(from_type, ' ').second, ' ');
  TreeEntry entry{.mode = std::string(mode), .id = std::string(id), .path = std::string(path)};
  const std::string_view size = trim(padded_size);
  std::from_chars(size.data(), size.data() + size.size(), entry.size);
  return entry;
}

// A few trees that name one another many times make a listing without end, so it is never held whole.
template <typename Visit>
void for_each_entry(const ScratchRepository& repository, const std::string& commit, const Visit& visit) {
  repository.read({.arguments = {"ls-tree", "-r", "-t", "-z", "--long", "--full-tree", commit}}, [&](ByteStream& raw) {
    Output listing(raw);
    for (std::string line = listing.record('\0'); !line.empty(); line = listing.record('\0')) visit(parse_entry(line));
  });
}

// Git refuses to check these out too: they would be the settings of a repository.
bool is_in_dot_git(std::string_view path) {
  return std::ranges::any_of(split(path, '/'), [](std::string_view name) { return to_lower(name) == ".git"; });
}

// Takes one answer of `cat-file --batch`.
void write_blob(Output& answers, const TreeEntry& entry, TreeWriter& writer) {
  if (answers.record('\n') != fmt::format("{} blob {}", entry.id, entry.size)) {
    throw Error(ErrorKind::unusable, fmt::format("git has no content for '{}'", printable(entry.path)));
  }
  answers.start_blob(entry.size);
  if (entry.is_symlink()) {
    if (entry.size > kMaxRecordBytes) throw unusable_content("a link's target is longer than the limit of 4096 bytes");
    writer.add_symlink(EntryPath(entry.path), read_all(answers, entry.size, "a link"));
  } else {
    writer.add_file(EntryPath(entry.path), answers, entry.size, entry.is_executable());
  }
  answers.record('\n');
}

void write_blobs(const ScratchRepository& repository, const std::vector<TreeEntry>& files, TreeWriter& writer) {
  std::string ids;
  for (const TreeEntry& entry : files) ids.append(entry.id).push_back('\n');
  repository.read({.arguments = {"cat-file", "--batch", "--buffer"}, .input = std::move(ids)}, [&](ByteStream& raw) {
    Output answers(raw);
    for (const TreeEntry& entry : files) write_blob(answers, entry, writer);
  });
}

}  // namespace

void write_commit(const ScratchRepository& repository, const std::string& commit, const fs::path& destination) {
  SizeLimit size_limit;
  for_each_entry(repository, commit, [&](const TreeEntry& entry) {
    size_limit.add_entry(EntryPath(entry.path), entry.is_folder());
    size_limit.add_bytes(entry.size);
  });

  TreeWriter writer(destination);
  std::vector<TreeEntry> batch;
  for_each_entry(repository, commit, [&](TreeEntry entry) {
    if (entry.is_folder() || is_in_dot_git(entry.path)) return;
    if (entry.is_submodule()) return writer.add_folder(EntryPath(entry.path));
    if (batch.size() == kFilesPerBatch) write_blobs(repository, std::exchange(batch, {}), writer);
    batch.push_back(std::move(entry));
  });
  write_blobs(repository, batch, writer);
  writer.end_layer();
}

Gitlinks read_gitlinks(const ScratchRepository& repository, const std::string& commit) {
  Gitlinks links;
  for_each_entry(repository, commit, [&](const TreeEntry& entry) {
    if (entry.is_submodule() && !is_in_dot_git(entry.path) && is_utf8(entry.path)) links.emplace(entry.path, entry.id);
  });
  return links;
}

}  // namespace stax
