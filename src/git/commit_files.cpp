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

struct TreeMember {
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
TreeMember parse_member(std::string_view line) {
  const auto [facts, path] = split_once(line, '\t');
  const auto [mode, from_type] = split_once(facts, ' ');
  const auto [id, padded_size] = split_once(split_once(from_type, ' ').second, ' ');
  TreeMember member{.mode = std::string(mode), .id = std::string(id), .path = std::string(path)};
  const std::string_view size = trim(padded_size);
  std::from_chars(size.data(), size.data() + size.size(), member.size);
  return member;
}

// A few trees that name one another many times make a listing without end, so it is never held whole.
template <typename Visit>
void for_each_member(const ScratchRepository& repository, const std::string& commit, const Visit& visit) {
  repository.read({.arguments = {"ls-tree", "-r", "-t", "-z", "--long", "--full-tree", commit}}, [&](ByteStream& raw) {
    Output listing(raw);
    for (std::string line = listing.record('\0'); !line.empty(); line = listing.record('\0')) visit(parse_member(line));
  });
}

// Git refuses to check these out too: they would be the settings of a repository.
bool is_in_dot_git(std::string_view path) {
  return std::ranges::any_of(split(path, '/'), [](std::string_view name) { return to_lower(name) == ".git"; });
}

// Takes one answer of `cat-file --batch`.
void write_blob(Output& answers, const TreeMember& member, TreeWriter& writer) {
  if (answers.record('\n') != fmt::format("{} blob {}", member.id, member.size)) {
    throw Error(ErrorKind::unusable, fmt::format("git has no content for '{}'", printable(member.path)));
  }
  answers.start_blob(member.size);
  if (member.is_symlink()) {
    if (member.size > kMaxRecordBytes) throw unusable_content("a link's target is longer than the limit of 4096 bytes");
    writer.add_symlink(MemberPath(member.path), read_all(answers, member.size, "a link"));
  } else {
    writer.add_file(MemberPath(member.path), answers, member.size, member.is_executable());
  }
  answers.record('\n');
}

void write_blobs(const ScratchRepository& repository, const std::vector<TreeMember>& files, TreeWriter& writer) {
  std::string ids;
  for (const TreeMember& member : files) ids.append(member.id).push_back('\n');
  repository.read({.arguments = {"cat-file", "--batch", "--buffer"}, .input = std::move(ids)}, [&](ByteStream& raw) {
    Output answers(raw);
    for (const TreeMember& member : files) write_blob(answers, member, writer);
  });
}

}  // namespace

LostModes write_commit(const ScratchRepository& repository, const std::string& commit, const fs::path& destination) {
  SizeLimit size_limit;
  for_each_member(repository, commit, [&](const TreeMember& member) {
    size_limit.add_member(MemberPath(member.path), member.is_folder());
    size_limit.add_bytes(member.size);
  });

  TreeWriter writer(destination);
  std::vector<TreeMember> batch;
  for_each_member(repository, commit, [&](TreeMember member) {
    if (member.is_folder() || is_in_dot_git(member.path)) return;
    if (member.is_submodule()) return writer.add_folder(MemberPath(member.path));
    if (batch.size() == kFilesPerBatch) write_blobs(repository, std::exchange(batch, {}), writer);
    batch.push_back(std::move(member));
  });
  write_blobs(repository, batch, writer);
  writer.end_layer();
  return writer.finish();
}

Gitlinks read_gitlinks(const ScratchRepository& repository, const std::string& commit) {
  Gitlinks links;
  for_each_member(repository, commit, [&](const TreeMember& member) {
    if (member.is_submodule() && !is_in_dot_git(member.path) && is_utf8(member.path))
      links.emplace(member.path, member.id);
  });
  return links;
}

}  // namespace stax
