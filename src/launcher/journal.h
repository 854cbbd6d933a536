#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "base/file.h"
#include "model/description.h"
#include "model/language.h"

namespace stax {

// What the launcher has seen of one run of a program. All paths are absolute.
struct Launch {
  double time = 0;     // of its end, in seconds since 1970
  double start = 0;    // of a compiler, likewise
  double seconds = 0;  // for which that has run
  bool has_failed = false;
  Language language = Language::c;
  Strings languages;  // other than C and C++, by CMake's names
  Strings programs;   // that were found on PATH

  Strings include_folders;
  Strings headers;          // with the sources
  Strings missing_headers;  // by the names that were included
  Strings tested_headers;   // by the names that the sources give to __has_include
  Strings library_folders;
  Strings libraries;  // as -l takes them
  Strings link_inputs;
  Strings named_files;
  Strings flags;  // see CompilerCall::notable_flags

  // Of a compile that another build could do without. Each has one value, or none.
  Strings commands;  // the hash of its command line
  Strings objects;
  Strings object_hashes;
  Strings reused_objects;  // the object again, if it has come from an earlier build

  Strings modules;            // that pkg-config was asked for
  Strings module_folders;     // where it looked
  Strings downloads;          // by their addresses
  Strings foreign_compilers;  // that have compiled C or C++ without the project's flags
};

// What may make a check fail that would otherwise succeed.
enum class Trouble : std::uint8_t { full_disk, kill };

// Now, as a launch has it.
[[nodiscard]] double seconds_since_1970();

// The file to which all launchers of one build append. Any number of processes may write to it.
class Journal {
 public:
  explicit Journal(fs::path folder) : folder_(std::move(folder)) {}

  void create() const;

  void add(const Launch& launch) const;
  // A launcher that gets SIGKILL can tell nothing, so it shows as a start without an end.
  void note_start() const { append("start\n"); }
  void note_end() const { append("end\n"); }
  // It needs no free space.
  void note(Trouble trouble) const;

  // Passes on what has been added since the last call.
  void read(const std::function<void(const Launch&)>& take);
  // As of the last reading, for which no launcher may have been running.
  [[nodiscard]] std::optional<Trouble> trouble() const;

 private:
  void append(std::string_view lines) const;
  // It exists until there is such trouble.
  [[nodiscard]] fs::path mark_of(Trouble trouble) const;

  fs::path folder_;
  std::uint64_t offset_ = 0;
  int unended_ = 0;
};

// Whether a program's output says that a disk is full.
[[nodiscard]] bool tells_of_a_full_disk(std::string_view output);

}  // namespace stax
