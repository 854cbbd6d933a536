#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/source_kind.h"

namespace stax {

// A library that the machine supplies. The lock holds only this, and nothing of any machine.
struct ProvidedSource {
  std::string name;
  std::string range;  // empty for any version

  friend bool operator==(const ProvidedSource&, const ProvidedSource&) = default;
};

inline constexpr std::string_view kProvidedPrefix = "provided:";

namespace source_kind {

inline std::string origin(const ProvidedSource& provided) { return std::string(kProvidedPrefix) + provided.name; }
inline std::string key(const ProvidedSource& provided) {
  return provided.range.empty() ? origin(provided) : origin(provided) + '#' + provided.range;
}
template <>
std::optional<ProvidedSource> from_key(std::string_view key);
// Its range is a condition on the machine, and leaves the resolver nothing to choose.
inline std::string selector(const ProvidedSource& /*provided*/) { return {}; }
inline std::string tag(const ProvidedSource& /*provided*/) { return {}; }
inline void set_tag(ProvidedSource& /*provided*/, const std::string& /*tag*/) {}
inline bool has_tags(const ProvidedSource& /*provided*/) { return false; }
inline bool has_range(const ProvidedSource& /*provided*/) { return false; }
inline bool is_floating(const ProvidedSource& /*provided*/) { return false; }
inline Pin pin(const ProvidedSource& provided) { return {.digest = Digest::of(origin(provided))}; }
inline void set_pin(ProvidedSource& /*provided*/, const Pin& /*pin*/) {}

}  // namespace source_kind
}  // namespace stax
