#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/fs.h"
#include "base/json.h"
#include "model/description.h"

namespace stax {

// A YAML or JSON value that knows where it stands. Every scalar is text until a reader asks for something else,
// so that 1.10 stays 1.10 and "no" stays a word. Null reads as an empty list or map.
struct Value {
  enum class Kind : std::uint8_t { null, scalar, list, map };

  Kind kind = Kind::null;
  std::string scalar;
  std::vector<Value> children;
  std::string key;  // its name in the map that holds it
  Location key_at;
  Location where;

  [[nodiscard]] static Value of(std::string key, std::string text);
  [[nodiscard]] static Value list_of(std::string key, const Strings& texts);
  [[nodiscard]] static Value map_of(std::vector<Value> members);

  // Null if it is no map, or has no such key.
  [[nodiscard]] const Value* find(std::string_view name) const;
  [[nodiscard]] Value* find(std::string_view name);
  // Takes a member out of a map.
  std::optional<Value> take(std::string_view name);
  // Maps are merged key by key, and lists are joined. Of two scalars, the other one wins.
  void merge(const Value& other);
  // Null is the same as an empty list or map, as it is to the readers. Positions do not count.
  [[nodiscard]] bool is_same_as(const Value& other) const;

  [[nodiscard]] const std::string& text() const;
  // Its text as a path, which may be written with backslashes.
  [[nodiscard]] fs::path path() const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] int integer() const;
  // The position of its text among `choices`.
  [[nodiscard]] std::size_t choice(const Strings& choices) const;
  [[nodiscard]] const std::vector<Value>& items() const;
  // For these two, a single scalar counts as a list of one.
  [[nodiscard]] std::span<const Value> one_or_more() const;
  [[nodiscard]] Strings texts() const;
  [[nodiscard]] const std::vector<Value>& members() const;

  // Hands its text to `parser`, and gives that one's errors this position.
  template <typename Parser>
  [[nodiscard]] auto parsed(const Parser& parser) const {
    const std::string& written = text();
    try {
      return parser(written);
    } catch (const Error& error) {
      throw where.error(error.cause(), error.next_step());
    }
  }
};

// Reads a map key by key, and then refuses the keys that nobody asked for.
class Fields {
 public:
  explicit Fields(const Value& map) : members_(&map.members()) {}

  // Null if the key is not there.
  [[nodiscard]] const Value* find(std::string_view key);
  [[nodiscard]] std::string text(std::string_view key);
  [[nodiscard]] Strings texts(std::string_view key);
  [[nodiscard]] bool flag(std::string_view key, bool otherwise = false);

  // Only in files that people type: published metadata may come from a newer stax.
  void refuse_unknown() const;

 private:
  const std::vector<Value>* members_;
  Strings known_;
};

[[nodiscard]] Value from_json(const Json& json, const std::string& name);

}  // namespace stax
