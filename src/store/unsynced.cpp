#include "store/unsynced.h"

#include <fmt/core.h>

#include <array>

#include "base/os.h"
#include "base/temporary.h"
#include "base/text.h"

namespace stax {
namespace {

// The note's first line holds its own birth time and the boot's id. Each of the others stands for an item.
fs::path note_of(const UnsyncedItems& store) { return store.packages.parent_path() / "unsynced"; }

enum class NoteState : std::uint8_t { none, of_this_boot, of_another_boot };

NoteState state_of(const fs::path& note) {
  const FileHandle file = FileHandle::try_open(note, OpenMode::read);
  if (!file) return NoteState::none;
  std::array<char, 128> start{};
  const auto [birth, boot] = split_once(split_once({start.data(), file.read_some(start, note)}, '\n').first, ' ');
  // A copy, such as a CI job's cache, was read from a running machine and so got all that was written.
  if (birth != birth_of(file)) return NoteState::none;
  return boot == boot_id() ? NoteState::of_this_boot : NoteState::of_another_boot;
}

std::vector<fs::path> items_of(const UnsyncedItems& store) {
  std::vector<fs::path> items;
  for (const fs::path& folder : {store.blobs, store.packages}) {
    for (const std::string& name : list_folder(folder)) items.push_back(folder / name);
  }
  return items;
}

// The stamp tells an item from one that was removed and added again.
std::string line_for(const fs::path& item) {
  return fmt::format("{} {}", item.filename().string(), change_stamp(item));
}

FileLock lock_note(const UnsyncedItems& store) {
  create_folders(store.packages);
  return FileLock(store.packages);
}

}  // namespace

void UnsyncedItems::note_additions() const {
  const fs::path note = note_of(*this);
  if (boot_id().empty()) return;
  const FileLock alone = lock_note(*this);
  if (state_of(note) == NoteState::of_this_boot) return;
  TemporaryFile temporary(staging, note);
  std::string text = fmt::format("{} {}\n", birth_of(temporary.file()), boot_id());
  for (const fs::path& item : items_of(*this)) text += line_for(item) + '\n';
  temporary.append(text);
  temporary.publish(Durability::durable);
}

void UnsyncedItems::verify(const std::function<void(const std::set<fs::path>&)>& repair) const {
  const fs::path note = note_of(*this);
  if (state_of(note) != NoteState::of_another_boot || !may_access(note.parent_path(), FileAccess::write)) return;
  const FileLock alone = lock_note(*this);
  if (state_of(note) != NoteState::of_another_boot) return;

  const std::string text = read_file(note).value_or("");
  const std::vector<std::string_view> lines = split(text, '\n');
  const std::set<std::string_view> trusted(lines.begin(), lines.end());
  std::set<fs::path> doubted;
  for (const fs::path& item : items_of(*this)) {
    if (!trusted.contains(line_for(item))) doubted.insert(item);
  }
  if (!doubted.empty()) repair(doubted);
  sync_names_in(packages);
  remove_tree(note);
}

}  // namespace stax
