#include "launcher/journal.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <sstream>

#include "base/text.h"

namespace stax {
namespace {

struct JournalField {
  std::string_view name;
  Strings Launch::* values;
};

// A launch is a line for each value, and then one that ends it.
constexpr auto kJournalFields = std::to_array<JournalField>({
    {"header", &Launch::headers},
    {"input", &Launch::link_inputs},
    {"include-folder", &Launch::include_folders},
    {"missing", &Launch::missing_headers},
    {"tested", &Launch::tested_headers},
    {"library-folder", &Launch::library_folders},
    {"library", &Launch::libraries},
    {"file", &Launch::named_files},
    {"flag", &Launch::flags},
    {"command", &Launch::commands},
    {"object", &Launch::objects},
    {"object-hash", &Launch::object_hashes},
    {"reused", &Launch::reused_objects},
    {"language", &Launch::languages},
    {"program", &Launch::programs},
    {"module", &Launch::modules},
    {"module-folder", &Launch::module_folders},
    {"download", &Launch::downloads},
    {"foreign-compiler", &Launch::foreign_compilers},
});

constexpr const char* kJournalFile = "journal";

}  // namespace

double seconds_since_1970() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

void Journal::create() const {
  for (const fs::path& file : {folder_ / kJournalFile, mark_of(Trouble::full_disk), mark_of(Trouble::kill)})
    static_cast<void>(FileHandle::open(file, OpenMode::update));
}

void Journal::add(const Launch& launch) const {
  std::string lines;
  for (const auto& [name, values] : kJournalFields) {
    for (const std::string& value : launch.*values)
      lines += fmt::format("{} {}\n", name, replace_all(value, "\n", " "));
  }
  append(lines + fmt::format("{} {} {:.6f} {:.6f} {:.6f}\n", launch.has_failed ? "failed" : "done",
                             cmake_name_of(launch.language), seconds_since_1970(), launch.start, launch.seconds));
}

void Journal::note(Trouble trouble) const { try_remove_tree(mark_of(trouble)); }

void Journal::append(std::string_view lines) const {
  const FileHandle file = FileHandle::open(folder_ / kJournalFile, OpenMode::append);
  try {
    file.write_all(lines, kJournalFile);
  } catch (const Error&) {
    note(Trouble::full_disk);
  }
}

fs::path Journal::mark_of(Trouble trouble) const {
  return folder_ / (trouble == Trouble::full_disk ? "disk-has-room" : "none-was-killed");
}

void Journal::read(const std::function<void(const Launch&)>& take) {
  Launch launch;
  const auto take_line = [&](std::string_view line) {
    const auto [name, value] = split_once(line, ' ');
    if (const auto* field = std::ranges::find(kJournalFields, name, &JournalField::name);
        field != kJournalFields.end()) {
      (launch.*field->values).emplace_back(value);
    } else if (name == "start" || name == "end") {
      unended_ += name == "start" ? 1 : -1;
    } else if (name == "done" || name == "failed") {
      const auto [language, times] = split_once(value, ' ');
      launch.has_failed = name == "failed";
      launch.language = language_named(language).value_or(Language::c);
      std::istringstream(std::string(times)) >> launch.time >> launch.start >> launch.seconds;
      take(std::exchange(launch, {}));
    }
  };
  offset_ = read_lines(folder_ / kJournalFile, take_line, offset_);
}

std::optional<Trouble> Journal::trouble() const {
  if (!fs::exists(mark_of(Trouble::full_disk))) return Trouble::full_disk;
  if (!fs::exists(mark_of(Trouble::kill)) || unended_ > 0) return Trouble::kill;
  return std::nullopt;
}

bool tells_of_a_full_disk(std::string_view output) {
  for (const std::string_view words : {"No space left on device", "Disk quota exceeded"}) {
    for (std::size_t at = output.find(words); at != std::string_view::npos; at = output.find(words, at + 1)) {
      // A warning may show a line of a source that has these words in a string.
      if (!contains(split_once(output.substr(at), '\n').first, "\"")) return true;
    }
  }
  return false;
}

}  // namespace stax
