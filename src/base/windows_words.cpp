#include "base/windows_words.h"

#include <algorithm>
#include <utility>

#include "base/text.h"

namespace stax {

std::string windows_quoted(std::string_view word) {
  std::string text = "\"";
  std::size_t backslashes = 0;
  for (const char character : word) {
    if (character == '"') text.append(backslashes + 1, '\\');
    backslashes = character == '\\' ? backslashes + 1 : 0;
    text += character;
  }
  return text.append(backslashes, '\\') + '"';
}

std::vector<std::string> windows_words(std::string_view text) {
  std::vector<std::string> words;
  bool is_in_word = false;
  bool is_quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!is_quoted && contains(" \t\r\n", text.substr(at, 1))) {
      is_in_word = false;
      continue;
    }
    if (!std::exchange(is_in_word, true)) words.emplace_back();
    const std::size_t backslashes = std::min(text.find_first_not_of('\\', at), text.size()) - at;
    if (!text.substr(at + backslashes).starts_with('"')) {
      words.back() += text[at];
      continue;
    }
    words.back().append(backslashes / 2, '\\');
    if (backslashes % 2 == 1) words.back() += '"';
    is_quoted = is_quoted != (backslashes % 2 == 0);
    at += backslashes;
  }
  return words;
}

}  // namespace stax
