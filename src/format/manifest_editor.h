#pragma once

#include <string>
#include <string_view>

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
  // Adds a map of these keys, in this order.
  void append(const std::vector<std::pair<std::string, std::string>>& keys);
  void remove(std::size_t index);
  // The text of an entry's `ref`, `path` or `rev`, or of the whole entry if it is a string.
  [[nodiscard]] std::string source(std::size_t index) const;
  void set_source(std::size_t index, const std::string& source);
  // In an entry that is a map. A new key takes the place of the one named `instead_of`, if the entry has that.
  void set_key(std::size_t index, const std::string& key, const std::string& text, std::string_view instead_of = {});

  [[nodiscard]] std::string bytes() const;

 private:
  enum class Encoding : std::uint8_t { utf8, utf16_little, utf16_big };

  void append_item(const Value& entry, const std::string& item);
  // `value` is a scalar within `meant`, a copy of the document.
  void replace_scalar(const Value& meant, Value& value, const std::string& text);
  [[nodiscard]] std::string with_new_list(const std::string& item) const;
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
