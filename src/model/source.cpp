#include "model/source.h"

#include <cstddef>
#include <utility>

namespace stax {
namespace {

// From the last kind to the first: a reference's key has no prefix, so it is what no other kind takes.
template <std::size_t Index>
std::optional<Source> parse_key(std::string_view key) {
  if (auto source = source_kind::from_key<std::variant_alternative_t<Index, Source>>(key)) return std::move(*source);
  if constexpr (Index > 0) return parse_key<Index - 1>(key);
  return std::nullopt;
}

}  // namespace

std::string origin_of(const Source& source) {
  return std::visit([](const auto& kind) { return source_kind::origin(kind); }, source);
}

std::string lock_key(const Source& source, const fs::path& base) {
  if (const LocalPath* local = as_local(source)) return path_key(base / local->path);
  return std::visit([](const auto& kind) { return source_kind::key(kind); }, source);
}

std::optional<Source> source_of_key(std::string_view key) { return parse_key<std::variant_size_v<Source> - 1>(key); }

std::string origin_of_key(std::string_view key) {
  const auto source = source_of_key(key);
  return source ? origin_of(*source) : std::string(key);
}

std::string selector_of(const Source& source) {
  return std::visit([](const auto& kind) { return source_kind::selector(kind); }, source);
}

std::string tag_of(const Source& source) {
  return std::visit([](const auto& kind) { return source_kind::tag(kind); }, source);
}

void set_tag(Source& source, const std::string& tag) {
  std::visit([&](auto& kind) { source_kind::set_tag(kind, tag); }, source);
}

bool has_tags(const Source& source) {
  return std::visit([](const auto& kind) { return source_kind::has_tags(kind); }, source);
}

std::optional<Version> version_of(const Source& source, std::string_view tag) {
  if (auto version = Version::parse(tag); version || tag.empty()) return version;
  const std::string origin = origin_of(source);
  return Version::of_tag(tag, origin.substr(origin.find_last_of("/:") + 1));
}

bool has_range(const Source& source) {
  return std::visit([](const auto& kind) { return source_kind::has_range(kind); }, source);
}

bool is_floating(const Source& source) {
  return std::visit([](const auto& kind) { return source_kind::is_floating(kind); }, source);
}

Pin pin_of(const Source& source) {
  return std::visit([](const auto& kind) { return source_kind::pin(kind); }, source);
}

void set_pin(Source& source, Pin pin) {
  std::visit([&](auto& kind) { source_kind::set_pin(kind, std::move(pin)); }, source);
}

}  // namespace stax
