#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "format/document.h"

namespace stax {

// Changes the `packages` of a stax.yaml as text, so that its comments, layout, line ends and encoding stay. Each change
// is parsed again, and throws unless the document then differs in just the way that was meant.
class ManifestEditor {
 public:
  // `file` is for error messages.
  ManifestEditor(const std::string& bytes, std::string file);

  // `source` is a reference or a path. `as` may be empty.
  void append(const std::string& source, const std::string& as);
  void append(const Value& entry);
  void remove(std::size_t index);
  // The text of an entry's `ref`, `path` or `rev`, or of the whole entry if it is a string.
  [[nodiscard]] std::string source(std::size_t index) const;
  void set_source(std::size_t index, const std::string& source);
  // In an entry that is a map. A new key takes the place of the one named `instead_of`, if the entry has that.
  void set_key(std::size_t index, const std::string& key, const std::string& text, std::string_view instead_of = {});
  // Writes an entry that is a plain string as a map, so that it can have keys.
  void make_map(std::size_t index);
  // These also take an entry that is a map. Merging is as in Value::merge.
  void merge_keys(std::size_t index, const Value& keys);
  void remove_key(std::size_t index, std::string_view key);
  void rename_in_list(std::size_t index, std::string_view key, const std::string& from, const std::string& to);

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] const Value& entry(std::size_t index) const;
  [[nodiscard]] std::string bytes() const;

 private:
  enum class Encoding : std::uint8_t { utf8, utf16_little, utf16_big };

  // The way from the document to a value, by the position of each child.
  using Place = std::vector<std::size_t>;

  [[nodiscard]] Place place_of(std::size_t index) const;
  void merge_at(const Place& map, const Value& keys);
  void add_member(const Place& map, const Value& member);
  void add_items(const Place& list, const Value& items);
  // Where the text of a scalar begins and ends, with its quotes.
  [[nodiscard]] std::pair<std::size_t, std::size_t> extent_of(const Value& scalar) const;
  // `value` is a scalar within `meant`, a copy of the document.
  void replace_scalar(const Value& meant, Value& value, const std::string& text);
  [[nodiscard]] std::string with_new_list(const Value& entry) const;
  [[nodiscard]] Error refusal() const;
  void accept(std::string text, const Value& meant);

  std::string file_;
  std::string text_;  // UTF-8, without a byte-order mark
  Value document_;
  Encoding encoding_ = Encoding::utf8;
  bool has_mark_ = false;
  std::string newline_ = "\n";
};

}  // namespace stax
