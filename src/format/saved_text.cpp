#include "format/saved_text.h"

#include <algorithm>

#include "base/text.h"
#include "model/location.h"

namespace stax {
namespace {

Error not_text(std::string_view text_before, const std::string& file) {
  const Location where{.file = file, .line = static_cast<int>(std::ranges::count(text_before, '\n')) + 1, .column = 1};
  return where.error("this is not text, or not in the encoding of the lines before it", "save the file as UTF-8");
}

// What `echo >>` leaves in a UTF-16 file decodes without complaint, as Chinese. The newline of one byte gives it away.
std::string decoded(const std::string& bytes, const std::string& file) {
  std::string text = decode_text(bytes);
  const auto is_ascii = [](char c) { return static_cast<unsigned char>(c) < 0x80; };
  if (bytes.starts_with("\xFF\xFE") && bytes.ends_with('\n') && !text.empty() && !is_ascii(text.back())) {
    throw not_text(text, file);
  }
  return text;
}

bool is_patch_header(std::string_view line) { return line.starts_with("diff --git ") || line.starts_with("+++ "); }

std::string_view without_spaces(std::string_view line) { return line.substr(0, line.find_last_not_of(' ') + 1); }

// Where all lines were padded alike, the spaces that they had of their own can be kept.
void remove_padding(std::vector<std::string_view>& lines, std::string_view padding) {
  const bool alike = std::ranges::all_of(lines, [&](auto line) { return line.size() <= 1 || line.ends_with(padding); });
  for (std::string_view& line : lines) {
    line = alike && line.ends_with(padding) ? line.substr(0, line.size() - padding.size()) : without_spaces(line);
  }
}

}  // namespace

std::string plain_text(const std::string& bytes, const std::string& file) {
  std::string text = replace_all(replace_all(decoded(bytes, file), "\r\n", "\n"), "\r", "\n");
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) throw not_text(text.substr(0, zero), file);
  if (!text.ends_with('\n')) text += '\n';
  return text;
}

std::string patch_text(const std::string& bytes, const std::string& file) {
  std::string text = decoded(bytes, file);
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  if (text.ends_with('\n')) text.pop_back();
  std::vector<std::string_view> lines = split(text, '\n');

  if (const auto header = std::ranges::find_if(lines, is_patch_header); header != lines.end()) {
    if (header->ends_with('\r')) {
      for (std::string_view& line : lines) line.remove_suffix(line.ends_with('\r') ? 1 : 0);
    }
    if (header->ends_with(' ')) remove_padding(lines, header->substr(without_spaces(*header).size()));
  }

  std::string patch;
  bool in_preamble = true;
  for (const std::string_view line : lines) {
    in_preamble = in_preamble && !is_patch_header(line) && !line.starts_with("--- ");
    // Git skips the preamble, and published metadata can carry only UTF-8.
    if (!in_preamble || is_utf8(line)) patch += line;
    patch += '\n';
  }
  return patch;
}

}  // namespace stax
