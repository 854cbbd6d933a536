#include "base/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <set>

namespace stax {
namespace {

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 0; i < to.size(); ++i) {
      const std::size_t substituted = diagonal + (letter == to[i] ? 0 : 1);
      diagonal = std::exchange(row[i + 1], std::min({substituted, row[i] + 1, row[i + 1] + 1}));
    }
  }
  return row.back();
}

unsigned byte_at(std::string_view text, std::size_t index) { return static_cast<unsigned char>(text[index]); }

bool is_surrogate(unsigned code) { return code >= 0xD800 && code <= 0xDFFF; }

struct CodePoint {
  unsigned value = 0;
  std::size_t length = 0;  // 0 for bytes that are not UTF-8
};

CodePoint first_code_point(std::string_view text) {
  const unsigned lead = byte_at(text, 0);
  if (lead < 0x80) return {.value = lead, .length = 1};
  if (lead < 0xC2 || lead > 0xF4) return {};
  const std::size_t length = std::size_t{2} + (lead >= 0xE0 ? 1 : 0) + (lead >= 0xF0 ? 1 : 0);
  if (text.size() < length) return {};
  unsigned value = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte_at(text, i) & 0xC0U) != 0x80) return {};
    value = (value << 6U) | (byte_at(text, i) & 0x3FU);
  }
  const bool overlong = (length == 3 && value < 0x800) || (length == 4 && value < 0x10000);
  if (overlong || is_surrogate(value) || value > 0x10FFFF) return {};
  return {.value = value, .length = length};
}

void append_utf8(std::string& text, unsigned code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  unsigned trailing = 1U + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
  text += static_cast<char>((0xFF80U >> trailing) | (code >> (6 * trailing)));
  while (trailing-- > 0) text += static_cast<char>(0x80U | ((code >> (6 * trailing)) & 0x3FU));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    return (byte_at(bytes, big_endian ? at : at + 1) << 8U) | byte_at(bytes, big_endian ? at + 1 : at);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    unsigned code = unit(at);
    if ((code & 0xFC00U) == 0xD800 && at + 3 < bytes.size() && (unit(at + 2) & 0xFC00U) == 0xDC00) {
      at += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit(at) & 0x3FFU);
    }
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string to_lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = is_upper(c) ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string to_upper(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = is_lower(c) ? static_cast<char>(c - 'a' + 'A') : c;
  return upper;
}

bool is_word(std::string_view text, std::string_view punctuation) noexcept {
  return !text.empty() && std::ranges::all_of(text, [&](char c) {
    return is_alnum(c) || punctuation.find(c) != std::string_view::npos;
  });
}

bool is_listed(std::string_view words, std::string_view word) {
  while (!words.empty()) {
    const auto [pattern, rest] = split_once(words, ' ');
    if (pattern.ends_with('*') ? word.starts_with(pattern.substr(0, pattern.size() - 1)) : word == pattern) return true;
    words = rest;
  }
  return false;
}

std::string_view trim(std::string_view text) noexcept {
  constexpr std::string_view kSpace = " \t\r\n";
  const std::size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpace) + 1 - first);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  pieces.push_back(text);
  return pieces;
}

std::pair<std::string_view, std::string_view> split_once(std::string_view text, char separator) noexcept {
  const std::size_t at = text.find(separator);
  if (at == std::string_view::npos) return {text, {}};
  return {text.substr(0, at), text.substr(at + 1)};
}

std::string join(std::span<const std::string> pieces, std::string_view separator) {
  std::string text;
  for (const std::string& piece : pieces) {
    if (&piece != pieces.data()) text += separator;
    text += piece;
  }
  return text;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string replaced;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    replaced.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return replaced.append(text);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::optional<std::string> nearest(std::string_view word, std::span<const std::string> candidates) {
  const std::string wanted = to_lower(word);
  const auto best = std::ranges::min_element(
      candidates, {}, [&](const std::string& candidate) { return edit_distance(wanted, to_lower(candidate)); });
  if (best == candidates.end()) return std::nullopt;
  return *best;
}

std::string size_text(std::uint64_t bytes) {
  if (bytes < 1000) return fmt::format("{} B", bytes);
  auto value = static_cast<double>(bytes) / 1000;
  for (const char* unit : {"kB", "MB"}) {
    if (value < 999.95) return fmt::format("{:.1f} {}", value, unit);
    value /= 1000;
  }
  return fmt::format("{:.1f} GB", value);
}

Error unknown_name(std::string_view kind, std::string_view name, std::span<const std::string> known) {
  constexpr std::size_t kShown = 5;
  const std::string wanted = to_lower(name);
  std::set<std::pair<std::size_t, std::string>> ranked;
  for (const std::string& candidate : known) {
    const bool contains = to_lower(candidate).find(wanted) != std::string::npos;
    ranked.emplace(contains ? 1 : edit_distance(wanted, to_lower(candidate)), candidate);
  }
  const std::size_t tolerance = std::max<std::size_t>(2, name.size() / 3);
  const bool any_near = !ranked.empty() && ranked.begin()->first <= tolerance;
  std::vector<std::string> shown;
  for (const auto& [distance, candidate] : ranked) {
    if (shown.size() < kShown && (distance <= tolerance || !any_near)) shown.push_back(candidate);
  }
  std::string next_step;
  if (!shown.empty())
    next_step =
        any_near ? fmt::format("did you mean {}?", join(shown, " or ")) : "the nearest are " + join(shown, ", ");
  return {ErrorKind::invalid_input, fmt::format("there is no {} named '{}'", kind, name), next_step};
}

bool is_utf8(std::string_view text) noexcept {
  while (!text.empty()) {
    const std::size_t length = first_code_point(text).length;
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string decode_text(std::string bytes) {
  // Without a mark, UTF-16 shows by the zero half of its first character, which is ASCII in all our formats.
  const bool has_two = bytes.size() >= 2;
  if (bytes.starts_with("\xFF\xFE") || (has_two && bytes[0] != 0 && bytes[1] == 0)) {
    bytes = from_utf16(bytes, false);
  } else if (bytes.starts_with("\xFE\xFF") || (has_two && bytes[0] == 0 && bytes[1] != 0)) {
    bytes = from_utf16(bytes, true);
  }
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  while (bytes.starts_with(kMark)) bytes.erase(0, kMark.size());
  return bytes;
}

std::u16string utf16_of(std::string_view text) {
  std::u16string units;
  for (std::size_t at = 0; at < text.size();) {
    const auto lead = static_cast<unsigned char>(text[at++]);
    const int length = std::countl_one(lead);
    char32_t code = lead & (0x7FU >> length);
    for (int i = 1; i < length && at < text.size(); ++i)
      code = code << 6U | (static_cast<unsigned char>(text[at++]) & 0x3FU);
    if (code >= 0x10000) units += static_cast<char16_t>(0xD7C0 + (code >> 10U));
    units += static_cast<char16_t>(code >= 0x10000 ? 0xDC00 + (code & 0x3FFU) : code);
  }
  return units;
}

std::string shell_quoted(std::string_view text) {
  return is_word(text, "_./:@+,-") ? std::string(text) : "'" + replace_all(text, "'", R"('\'')") + "'";
}

std::vector<std::string> shell_words(std::string_view text) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (quote == 0 && (c == ' ' || c == '\t' || c == '\n')) {
      in_word = false;
      continue;
    }
    if (!std::exchange(in_word, true)) words.emplace_back();
    const bool escapes = c == '\\' && at + 1 < text.size() &&
                         (quote == 0 || (quote == '"' && std::string_view("\"\\$`").find(text[at + 1]) != text.npos));
    if (escapes) {
      words.back() += text[++at];
    } else if (quote != 0 ? c == quote : c == '"' || c == '\'') {
      quote = quote == 0 ? c : '\0';
    } else {
      words.back() += c;
    }
  }
  return words;
}

void add_unique(std::vector<std::string>& items, const std::vector<std::string>& more) {
  for (const std::string& item : more) {
    if (std::ranges::find(items, item) == items.end()) items.push_back(item);
  }
}

void append(std::vector<std::string>& items, const std::vector<std::string>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const CodePoint code = first_code_point(text);
    const bool control = (code.value < ' ' && code.value != '\n') || (code.value >= 0x7F && code.value < 0xA0);
    if (control) {
      safe += fmt::format("\\x{:02x}", byte_at(text, 0));
      text.remove_prefix(1);
    } else {
      safe += text.substr(0, code.length);
      text.remove_prefix(code.length);
    }
  }
  return safe;
}

}  // namespace stax
