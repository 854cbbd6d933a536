#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace stax {

// A package as people type or paste it, as far as its text tells.
struct PastedSource {
  enum class Kind : std::uint8_t {
    reference,
    path,
    git,
    archive,
    address,  // on HTTP: only the server can tell which of those it is
  };

  Kind kind = Kind::reference;
  std::string location;
  std::string version;           // after an '@'
  std::string rev;               // after a '#', or from a link
  bool may_hold_folder = false;  // in a link to a tree, `rev` may go on with a path

  [[nodiscard]] static PastedSource parse(std::string_view text);
};

}  // namespace stax
