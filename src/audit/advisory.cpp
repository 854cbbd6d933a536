#include "audit/advisory.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace stax {
namespace {

Error malformed(std::string_view fault) {
  return {ErrorKind::invalid_input, fmt::format("this is not in OSV's format: {}", fault)};
}

template <Json::value_t Type>
const Json& typed_member(const Json& object, const char* key) {
  static const Json empty(Type);
  if (!object.is_object()) throw malformed(fmt::format("expected an object, not {}", object.type_name()));
  const auto found = object.find(key);
  if (found == object.end() || found->is_null()) return empty;
  if (found->type() != Type) throw malformed(fmt::format("`{}` must be of type {}", key, empty.type_name()));
  return *found;
}

// The highest of each kind of rating that a record gives.
struct Ratings {
  std::optional<Rating> cvss3;
  std::optional<Rating> cvss4;
  std::optional<Rating> cvss2;
  std::optional<Rating> worded;

  void take_from(const Json& part) {
    for (const Json& severity : list_at(part, "severity")) {
      const std::string type = text_at(severity, "type");
      const std::string score = text_at(severity, "score");
      if (type == "CVSS_V3") cvss3 = std::max(cvss3, rate_cvss3(score));
      if (type == "CVSS_V4") cvss4 = std::max(cvss4, rate_cvss4(score));
      if (type == "CVSS_V2") cvss2 = std::max(cvss2, rate_cvss2(score));
      take_word(score);
    }
    // Each database puts what it likes here.
    for (const char* key : {"database_specific", "ecosystem_specific"}) {
      const Json word = object_at(part, key).value("severity", Json());
      if (word.is_string()) take_word(word.get<std::string>());
    }
  }

  void take_word(std::string_view word) {
    if (const auto severity = severity_named(word)) worded = std::max(worded, {Rating{.severity = *severity}});
  }
};

std::optional<Rating> rating_of(const Json& record) {
  Ratings ratings;
  ratings.take_from(record);
  for (const Json& affected : list_at(record, "affected")) ratings.take_from(affected);
  if (ratings.cvss3 || ratings.cvss4) return std::max(ratings.cvss3, ratings.cvss4);
  return ratings.cvss2 ? ratings.cvss2 : ratings.worded;
}

}  // namespace

std::optional<Advisory> read_advisory(const Json& record) {
  if (text_at(record, "id").empty()) throw malformed("a record has no `id`");
  if (!text_at(record, "withdrawn").empty()) return std::nullopt;
  return Advisory{.id = text_at(record, "id"),
                  .aliases = texts_at(record, "aliases"),
                  .summary = text_at(record, "summary"),
                  .rating = rating_of(record)};
}

std::string text_at(const Json& object, const char* key) {
  return typed_member<Json::value_t::string>(object, key).get<std::string>();
}

const Json& list_at(const Json& object, const char* key) { return typed_member<Json::value_t::array>(object, key); }

const Json& object_at(const Json& object, const char* key) { return typed_member<Json::value_t::object>(object, key); }

std::set<std::string> texts_at(const Json& object, const char* key) {
  std::set<std::string> texts;
  for (const Json& item : list_at(object, key)) {
    if (!item.is_string()) throw malformed(fmt::format("`{}` must hold only strings", key));
    texts.insert(item.get<std::string>());
  }
  return texts;
}

}  // namespace stax
