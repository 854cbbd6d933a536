#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/file.h"

namespace stax {

// One thing that a run has read, and what it saw.
struct Input {
  enum class Kind : std::uint8_t {
    variable,   // its value
    type,       // kAbsent, kFile or kFolder, with links followed
    link,       // its target; empty if it is no link
    real_path,  // where it leads
    program,    // "yes" if it can be run, else "no"
    stamp,      // "<size> <microseconds since 1970>"
    content,    // its SHA-256 in hex
    listing,    // the sorted names, each ended by a NUL, and those of folders by a '/' before that
    glob,       // none, as the listings hold what was seen; `pattern` says which names matter
  };
  // Where it lies, which tells a build tool whether to watch it.
  enum class Scope : std::uint8_t { project, store, machine };

  static constexpr std::string_view kAbsent = "absent";
  static constexpr std::string_view kFile = "file";  // or anything else that is no folder
  static constexpr std::string_view kFolder = "folder";

  Kind kind = Kind::variable;
  std::string subject;  // a name, or an absolute path
  std::string pattern;
  std::string value;
  Scope scope = Scope::project;
};

// All that one run has read through `Inputs`. While each input stays as it was, another run gives the same result.
// Any thread may add to it.
class InputRecord {
 public:
  void add(Input input);
  // The run depends on something that cannot be checked by looking at it again.
  void mark_volatile(std::string reason);

  // What lies in a child of this folder never changes, so it is enough to know that the child is there.
  void treat_as_immutable(const fs::path& folder);
  // The child that holds `path`, if it is in such a folder.
  [[nodiscard]] std::optional<fs::path> immutable_item_of(const fs::path& path) const;
  [[nodiscard]] bool has_folder(const fs::path& path) const;

  // By kind, and then by subject.
  [[nodiscard]] std::vector<Input> inputs() const;
  // Empty unless the record is volatile.
  [[nodiscard]] std::string why_volatile() const;

 private:
  mutable std::mutex mutex_;
  std::map<std::tuple<Input::Kind, std::string, std::string>, Input> inputs_;
  std::vector<std::string> immutable_prefixes_;
  std::string why_volatile_;
};

}  // namespace stax
