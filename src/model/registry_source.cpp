#include "model/registry_source.h"

#include <stax/error.h>

namespace stax::source_kind {

template <>
std::optional<Reference> from_key(std::string_view key) {
  try {
    return Reference::parse(key);
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::string tag(const Reference& reference) {
  const auto named = reference.tag();
  return named ? named->str() : "";
}

bool is_floating(const Reference& reference) {
  return !reference.digest && (reference.has_range() || tag(reference) == "latest");
}

}  // namespace stax::source_kind
