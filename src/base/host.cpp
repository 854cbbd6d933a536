#include "base/host.h"

#include <utility>

#include "base/fs.h"
#include "base/text.h"
#include "base/windows_words.h"

namespace stax {

std::vector<std::string> split_path_list(std::string_view list) {
  std::vector<std::string> paths;
  for (std::string_view item : split(list, kPathListSeparator.front())) {
    if (kOnWindows && item.size() >= 2 && item.starts_with('"') && item.ends_with('"'))
      item = item.substr(1, item.size() - 2);
    paths.push_back(kOnWindows ? fs::path(item).string() : std::string(item));
  }
  return paths;
}

std::string join_path_list(std::span<const std::string> paths) { return join(paths, kPathListSeparator); }

bool is_absolute_path(std::string_view text) noexcept {
  if (text.starts_with('/')) return true;
  return kOnWindows && text.size() > 2 && (is_upper(text[0]) || is_lower(text[0])) && text[1] == ':' &&
         (text[2] == '/' || text[2] == '\\');
}

std::string program_name(std::string_view file) {
  std::string name = fs::path(file).filename();
  if (to_lower(name).ends_with(kProgramSuffix)) name.resize(name.size() - kProgramSuffix.size());
  return name;
}

std::string program_file(std::string_view name) {
  return std::string(name).append(to_lower(name).ends_with(kProgramSuffix) ? "" : kProgramSuffix);
}

std::vector<std::string> command_words(std::string_view text) {
  return kOnWindows ? windows_words(text) : shell_words(text);
}

std::string command_text(std::span<const std::string> words) {
  std::vector<std::string> quoted(words.begin(), words.end());
  for (std::string& word : quoted) {
    if (kOnWindows && contains(word, " ")) word.insert(0, 1, '"').push_back('"');
  }
  return join(quoted, " ");
}

std::string with_plain_line_ends(std::string text) {
  return kOnWindows ? replace_all(text, "\r\n", "\n") : std::move(text);
}

std::string as_spelled_on_disk(std::string path) {
  if (!kOnWindows || !is_absolute_path(path)) return path;
  std::error_code unseen;
  const fs::path real = fs::weakly_canonical(path, unseen);
  return real.empty() ? path : real.string();
}

}  // namespace stax
