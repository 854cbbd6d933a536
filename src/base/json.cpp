#include "base/json.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.h"

namespace stax {
namespace {

constexpr int kMaxDepth = 64;

// The parser does not recurse, but copying and printing a value do.
bool is_too_deep(const Json& value, int depth) {
  if (!value.is_structured()) return false;
  return depth >= kMaxDepth ||
         std::ranges::any_of(value, [&](const Json& child) { return is_too_deep(child, depth + 1); });
}

}  // namespace

Json parse_json(std::string_view text, std::string_view what) {
  Json value;
  try {
    value = Json::parse(text);
  } catch (const Json::exception& error) {
    // Leave out the library's error number, and its quote of the text, which may be a secret.
    const std::string_view reason = trim(split_once(split_once(error.what(), ']').second, ';').first);
    throw Error(ErrorKind::invalid_input, fmt::format("{} is not valid JSON: {}", what, reason));
  }
  if (is_too_deep(value, 0)) {
    throw Error(ErrorKind::invalid_input,
                fmt::format("{} is nested deeper than the limit of {} levels", what, kMaxDepth));
  }
  return value;
}

const Json& member(const Json& object, std::string_view key) {
  static const Json nothing;
  const auto found = object.find(key);
  return found == object.end() ? nothing : *found;
}

std::string compact_json(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

std::string pretty_json(const Json& value) { return value.dump(2, ' ', false, Json::error_handler_t::replace) + '\n'; }

}  // namespace stax
