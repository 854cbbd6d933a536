#pragma once

#include <stax/digest.h>

#include <optional>
#include <string>
#include <string_view>

namespace stax {

// What fixes a source to one content. Each kind keeps the member that it goes by.
struct Pin {
  std::optional<Digest> digest;
  std::string commit;

  [[nodiscard]] bool empty() const noexcept { return !digest && commit.empty(); }
  [[nodiscard]] bool matches(const Pin& other) const {
    return (digest && digest == other.digest) || (!commit.empty() && commit == other.commit);
  }
  // As messages show it. It must not be empty.
  [[nodiscard]] std::string str() const { return commit.empty() ? digest->str() : commit; }
};

// Each kind of source adds its operations here. `SourceKind` in model/source.h lists them.
namespace source_kind {

// The reverse of key(); nothing for the key of another kind.
template <typename Kind>
std::optional<Kind> from_key(std::string_view key) = delete;

}  // namespace source_kind
}  // namespace stax
