#pragma once

#include <stax/reference.h>

#include <utility>

#include "model/source_kind.h"

// A package in a registry, which a Reference names.
namespace stax::source_kind {

inline std::string origin(const Reference& reference) { return reference.repository.str(); }
inline std::string key(const Reference& reference) { return reference.str(); }
template <>
std::optional<Reference> from_key(std::string_view key);

inline std::string selector(const Reference& reference) { return reference.selector; }
std::string tag(const Reference& reference);
inline void set_tag(Reference& reference, const std::string& tag) { reference.selector = tag; }
inline bool has_tags(const Reference& /*reference*/) { return true; }
inline bool has_range(const Reference& reference) { return reference.has_range(); }
bool is_floating(const Reference& reference);

inline Pin pin(const Reference& reference) { return {.digest = reference.digest}; }
inline void set_pin(Reference& reference, Pin pin) { reference.digest = std::move(pin.digest); }

}  // namespace stax::source_kind
