#pragma once

#include <stax/error.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace stax {

// ASCII only, whatever the locale.
[[nodiscard]] constexpr bool is_digit(char c) noexcept { return c >= '0' && c <= '9'; }
[[nodiscard]] constexpr bool is_lower(char c) noexcept { return c >= 'a' && c <= 'z'; }
[[nodiscard]] constexpr bool is_upper(char c) noexcept { return c >= 'A' && c <= 'Z'; }
[[nodiscard]] constexpr bool is_alnum(char c) noexcept { return is_digit(c) || is_lower(c) || is_upper(c); }
[[nodiscard]] constexpr bool is_control(char c) noexcept { return (c >= 0 && c < ' ') || c == '\x7f'; }
[[nodiscard]] std::string to_lower(std::string_view text);
[[nodiscard]] std::string to_upper(std::string_view text);

// Whether `text` is not empty and holds only letters, digits and the characters of `punctuation`.
[[nodiscard]] bool is_word(std::string_view text, std::string_view punctuation) noexcept;

[[nodiscard]] constexpr bool contains(std::string_view text, std::string_view part) noexcept {
  return text.find(part) != std::string_view::npos;
}
// Whether `word` is one of `words`, which spaces separate. A '*' at the end of one stands for any text.
[[nodiscard]] bool is_listed(std::string_view words, std::string_view word);

[[nodiscard]] std::string_view trim(std::string_view text) noexcept;
// Keeps empty pieces.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);
// What stands before and after the first separator; the second part is empty if there is none.
[[nodiscard]] std::pair<std::string_view, std::string_view> split_once(std::string_view text, char separator) noexcept;
[[nodiscard]] std::string join(std::span<const std::string> pieces, std::string_view separator);
[[nodiscard]] std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

// Appends those of `more` that are not among `items` yet.
void add_unique(std::vector<std::string>& items, const std::vector<std::string>& more);
void append(std::vector<std::string>& items, const std::vector<std::string>& more);

// "512 B", "3.4 MB".
[[nodiscard]] std::string size_text(std::uint64_t bytes);
// "1 package", "2 packages".
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);

// The candidate that takes the fewest edits to become `word`.
[[nodiscard]] std::optional<std::string> nearest(std::string_view word, std::span<const std::string> candidates);
// "there is no <kind> named <name>", with the near matches among `known`.
[[nodiscard]] Error unknown_name(std::string_view kind, std::string_view name, std::span<const std::string> known);

[[nodiscard]] bool is_utf8(std::string_view text) noexcept;
// A text file as editors save it, as UTF-8 without a byte-order mark. UTF-16 is converted; other bytes are kept.
[[nodiscard]] std::string decode_text(std::string bytes);
// The text must be UTF-8.
[[nodiscard]] std::u16string utf16_of(std::string_view text);
// One word for a POSIX shell, which gives back exactly this text.
[[nodiscard]] std::string shell_quoted(std::string_view text);
// The words that a POSIX shell would make of the text, without expanding anything.
[[nodiscard]] std::vector<std::string> shell_words(std::string_view text);
// Safe for a terminal: control characters other than newline, and bytes that are not UTF-8, become \xNN.
[[nodiscard]] std::string printable(std::string_view text);

}  // namespace stax
