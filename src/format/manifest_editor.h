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
  void remove(std::size_t index);
  // The text of an entry's `ref`, `path` or `rev`, or of the whole entry if it is a string.
  [[nodiscard]] std::string source(std::size_t index) const;
  void set_source(std::size_t index, const std::string& source);

  [[nodiscard]] std::string bytes() const;

 private:
  enum class Encoding : std::uint8_t { utf8, utf16_little, utf16_big };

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
