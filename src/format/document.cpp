#include "format/document.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <nlohmann/json.hpp>

#include "base/text.h"
#include "model/manifest.h"

namespace stax {
namespace {

std::string describe(const Value& value) {
  if (value.kind == Value::Kind::scalar) return fmt::format("'{}'", value.scalar);
  if (value.kind == Value::Kind::null) return "nothing";
  return value.kind == Value::Kind::list ? "a list" : "a map";
}

// What other tools call the key in the middle. The last is what to write, where that is not the key itself.
constexpr auto kOtherNames = std::to_array<std::array<std::string_view, 3>>({{"branch", "rev", ""},
                                                                             {"checksum", "sha256", ""},
                                                                             {"commit", "rev", ""},
                                                                             {"dependencies", "packages", ""},
                                                                             {"deps", "packages", ""},
                                                                             {"git_repository", "git", ""},
                                                                             {"git_tag", "rev", ""},
                                                                             {"hash", "sha256", ""},
                                                                             {"name", "as", ""},
                                                                             {"options", "cmake", "cmake.options"},
                                                                             {"requires", "packages", ""},
                                                                             {"tag", "rev", ""},
                                                                             {"url_hash", "sha256", ""}});

std::string key_meant_by(const std::string& written, const Strings& known) {
  for (const auto& [other, key, to_write] : kOtherNames) {
    if (other == to_lower(written) && std::ranges::count(known, key) > 0)
      return std::string(to_write.empty() ? key : to_write);
  }
  return nearest(written, known).value_or("");
}

Error expected(std::string_view what, const Value& value, std::string next_step = {}) {
  const std::string subject = value.key.empty() ? "" : fmt::format(" for '{}'", value.key);
  const Location& where = value.kind == Value::Kind::null && !value.key.empty() ? value.key_at : value.where;
  return where.error(fmt::format("expected {}{}, but found {}", what, subject, describe(value)), std::move(next_step));
}

}  // namespace

Value Value::of(std::string key, std::string text) {
  return {.kind = Kind::scalar, .scalar = std::move(text), .key = std::move(key)};
}

Value Value::list_of(std::string key, const Strings& texts) {
  Value list{.kind = Kind::list, .key = std::move(key)};
  for (const std::string& text : texts) list.children.push_back(of("", text));
  return list;
}

Value Value::map_of(std::vector<Value> members) { return {.kind = Kind::map, .children = std::move(members)}; }

const Value* Value::find(std::string_view name) const {
  const auto found = std::ranges::find(children, name, &Value::key);
  return kind != Kind::map || found == children.end() ? nullptr : &*found;
}

Value* Value::find(std::string_view name) {
  const auto found = std::ranges::find(children, name, &Value::key);
  return kind != Kind::map || found == children.end() ? nullptr : &*found;
}

std::optional<Value> Value::take(std::string_view name) {
  const Value* found = find(name);
  if (found == nullptr) return std::nullopt;
  Value taken = *found;
  children.erase(children.begin() + (found - children.data()));
  return taken;
}

void Value::merge(const Value& other) {
  if (other.kind == Kind::null) return;
  if (kind == Kind::map && other.kind == Kind::map) {
    for (const Value& member : other.children) {
      if (Value* own = find(member.key)) {
        own->merge(member);
      } else {
        children.push_back(member);
      }
    }
  } else if (kind == Kind::list || (kind == Kind::scalar && other.kind == Kind::list)) {
    std::vector<Value> joined;
    for (const Value* part : {static_cast<const Value*>(this), &other}) {
      for (Value item : part->one_or_more()) {
        item.key.clear();
        if (std::ranges::none_of(joined, [&](const Value& known) { return known.is_same_as(item); }))
          joined.push_back(std::move(item));
      }
    }
    *this = {.kind = Kind::list, .children = std::move(joined), .key = key, .key_at = key_at, .where = where};
  } else {
    std::string own_key = std::move(key);
    *this = other;
    key = std::move(own_key);
  }
}

bool Value::is_same_as(const Value& other) const {
  const bool kinds_agree = kind == other.kind || kind == Kind::null || other.kind == Kind::null;
  return kinds_agree && key == other.key && scalar == other.scalar &&
         std::ranges::equal(children, other.children, &Value::is_same_as);
}

const std::string& Value::text() const {
  if (kind == Kind::null) throw expected("text", *this, "give it a value, or remove it; null and ~ need quotes");
  if (kind != Kind::scalar) throw expected("text", *this, "put text that holds ': ', '[' or '{' in quotes");
  return scalar;
}

fs::path Value::path() const { return typed_path(text()); }

bool Value::boolean() const {
  const std::string word = to_lower(scalar);
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  throw expected("true or false", *this);
}

int Value::integer() const {
  int number = 0;
  const char* const end = scalar.data() + scalar.size();
  const auto result = std::from_chars(scalar.data(), end, number);
  if (result.ec != std::errc{} || result.ptr != end) throw expected("a whole number", *this);
  return number;
}

std::size_t Value::choice(const Strings& choices) const {
  const auto found = std::ranges::find(choices, scalar);
  if (found == choices.end()) {
    throw expected("one of " + join(choices, ", "), *this, fmt::format("write '{}'", *nearest(scalar, choices)));
  }
  return static_cast<std::size_t>(found - choices.begin());
}

std::span<const Value> Value::one_or_more() const {
  return kind == Kind::scalar ? std::span(this, 1) : std::span(items());
}

Strings Value::texts() const {
  Strings all;
  for (const Value& item : one_or_more()) all.push_back(item.text());
  return all;
}

const std::vector<Value>& Value::items() const {
  if (kind != Kind::list && kind != Kind::null) throw expected("a list", *this, "start each item with '- '");
  return children;
}

const std::vector<Value>& Value::members() const {
  if (kind != Kind::map && kind != Kind::null) throw expected("a map", *this, "write lines like 'key: value'");
  return children;
}

const Value* Fields::find(std::string_view key) {
  known_.emplace_back(key);
  const auto found = std::ranges::find(*members_, key, &Value::key);
  return found == members_->end() ? nullptr : &*found;
}

std::string Fields::text(std::string_view key) {
  const Value* value = find(key);
  return value != nullptr ? value->text() : std::string();
}

Strings Fields::texts(std::string_view key) {
  const Value* value = find(key);
  return value != nullptr ? value->texts() : Strings();
}

bool Fields::flag(std::string_view key, bool otherwise) {
  const Value* value = find(key);
  return value != nullptr ? value->boolean() : otherwise;
}

void Fields::refuse_unknown() const {
  for (const Value& member : *members_) {
    const bool typed = member.key_at.line != 0;
    if (!typed || member.key.starts_with("x-") || std::ranges::find(known_, member.key) != known_.end()) continue;
    throw member.key_at.error(
        fmt::format("unknown key '{}'", member.key),
        fmt::format("did you mean '{}'? Keys of your own start with 'x-'", key_meant_by(member.key, known_)));
  }
}

Value from_json(const Json& json, const std::string& name) {
  Value value{.where = {.file = name}};
  if (json.is_structured()) {
    value.kind = json.is_array() ? Value::Kind::list : Value::Kind::map;
    for (auto member = json.begin(); member != json.end(); ++member) {
      Value& child = value.children.emplace_back(from_json(*member, name));
      if (json.is_object()) child.key = member.key();
      child.key_at = value.where;
    }
  } else if (!json.is_null()) {
    value.kind = Value::Kind::scalar;
    value.scalar = json.is_string() ? json.get<std::string>() : json.dump();
  }
  return value;
}

}  // namespace stax
