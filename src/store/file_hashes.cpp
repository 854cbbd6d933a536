#include "store/file_hashes.h"

#include <fmt/core.h>

#include <chrono>

#include "base/os.h"
#include "base/text.h"

namespace stax {
namespace {

// A file that is written twice within one tick of its file system's clock keeps its stamp.
constexpr std::chrono::seconds kCoarsestTick{2};

}  // namespace

std::string FileHashes::of(const std::string& file) {
  const std::string stamp = change_stamp(file);
  const std::scoped_lock lock(mutex_);
  if (!std::exchange(is_loaded_, true)) {
    read_lines(note(), [&](std::string_view line) {
      const auto fields = split(line, '\t');
      if (fields.size() == 3) known_.emplace(fields[0], Known{std::string(fields[1]), std::string(fields[2])});
    });
  }
  if (const auto found = known_.find(file); found != known_.end() && found->second.stamp == stamp)
    return found->second.hash;
  const auto settled = std::chrono::system_clock::now() - kCoarsestTick;
  FileStream bytes(file);
  std::string hash = short_hash(hash_stream(bytes));
  if (change_time_of(file) < settled) {
    known_[file] = {stamp, hash};
    has_changed_ = true;
  }
  return hash;
}

void FileHashes::save() try {
  const std::scoped_lock lock(mutex_);
  if (!std::exchange(has_changed_, false)) return;
  std::string text;
  for (const auto& [file, known] : known_) text += fmt::format("{}\t{}\t{}\n", file, known.stamp, known.hash);
  store_.write_note(note(), text);
} catch (const Error& error) {
  if (error.kind() != ErrorKind::local_io) throw;
}

}  // namespace stax
