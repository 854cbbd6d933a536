#pragma once

#include <compare>
#include <string>

namespace stax {

// One question to the file system, which can be asked again to see whether the answer still holds.
struct Fact {
  enum class Kind : char {
    content = 'c',    // a file's bytes
    link = 'l',       // where a link points
    real_path = 'r',  // where a path leads, through all its links
    stamp = 's',      // which file or folder stands there, and when it last changed: for those that are never edited
    presence = 'p',
  };

  Kind kind = Kind::presence;
  std::string path;

  // Empty if there is no such thing. Throws Error if it cannot be told.
  [[nodiscard]] std::string observe() const;

  friend auto operator<=>(const Fact&, const Fact&) = default;
};

}  // namespace stax
