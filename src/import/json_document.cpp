#include "import/json_document.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>
#include <utility>

#include "base/text.h"
#include "import/findings.h"

namespace stax {
namespace {

constexpr std::size_t kDeepestJson = 64;

class JsonTreeBuilder final : public nlohmann::json_sax<Json> {
 public:
  explicit JsonTreeBuilder(const fs::path& file) : text_(read_project_text(file)), where_(line_in(file, 1)) {}

  Value run() && {
    Json::sax_parse(stream_, this);
    return std::move(open_.front().children.front());
  }

  bool null() override { return add(Value::Kind::null, ""); }
  bool boolean(bool value) override { return add(Value::Kind::scalar, value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return add(Value::Kind::scalar, std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return add(Value::Kind::scalar, std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const string_t& text) override { return add(Value::Kind::scalar, text); }
  bool string(string_t& text) override { return add(Value::Kind::scalar, text); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(Value::Kind::map); }
  bool start_array(std::size_t /*size*/) override { return open(Value::Kind::list); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    if (!name.starts_with('$') && open_.back().find(name) != nullptr)
      throw here().error(fmt::format("duplicate key '{}'", name), "keep one of the two");
    key_ = name;
    return true;
  }

  bool parse_error(std::size_t /*offset*/, const std::string& /*token*/, const Json::exception& error) override {
    const std::string_view reason = trim(split_once(split_once(error.what(), ':').second, ';').first);
    throw here().error(fmt::format("invalid JSON: {}", reason),
                       "JSON has no comments, no single quotes, and no comma before a closing bracket");
  }

 private:
  // The parser does not tell where it is, but its stream does.
  const Location& here() {
    const std::streamoff read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    for (; counted_ + 1 < static_cast<std::size_t>(read); ++counted_) {
      const bool ends_line = text_[counted_] == '\n';
      where_.line += ends_line ? 1 : 0;
      where_.column = ends_line ? 1 : where_.column + 1;
    }
    return where_;
  }

  bool open(Value::Kind kind) {
    if (open_.size() > kDeepestJson) throw here().error("JSON is nested deeper than the limit of 64 levels");
    open_.push_back({.kind = kind, .key = std::exchange(key_, {}), .where = here()});
    return true;
  }

  bool close() {
    Value value = std::move(open_.back());
    open_.pop_back();
    open_.back().children.push_back(std::move(value));
    return true;
  }

  bool add(Value::Kind kind, std::string text) {
    open_.back().children.push_back(
        {.kind = kind, .scalar = std::move(text), .key = std::exchange(key_, {}), .where = here()});
    return true;
  }

  std::string text_;
  std::istringstream stream_{text_};
  Location where_;
  std::size_t counted_ = 0;
  std::string key_;
  std::vector<Value> open_{1};
};

void require_json_kind(const Value& value, Value::Kind kind) {
  if (value.kind == kind) return;
  const char* expected = kind == Value::Kind::map ? "an object" : kind == Value::Kind::list ? "an array" : "one value";
  throw value.where.error(value.key.empty() ? fmt::format("expected {} here", expected)
                                            : fmt::format("expected {} for '{}'", expected, value.key));
}

}  // namespace

Value read_json_object(const fs::path& file) { return expect_json(JsonTreeBuilder(file).run(), Value::Kind::map); }

Value expect_json(const Value& value, Value::Kind kind) {
  require_json_kind(value, kind);
  return value;
}

Value json_member(const Value& object, std::string_view key, Value::Kind kind) {
  require_json_kind(object, Value::Kind::map);
  const Value* found = object.find(key);
  return found == nullptr ? Value{.kind = kind, .where = object.where} : expect_json(*found, kind);
}

}  // namespace stax
