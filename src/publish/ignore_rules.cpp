#include "publish/ignore_rules.h"

#include <ranges>

#include "base/glob.h"
#include "base/text.h"
#include "format/saved_text.h"
#include "model/manifest.h"

namespace stax {

IgnoreRules::IgnoreRules(const std::string& bytes, const std::string& file) {
  // Files that were joined have a byte-order mark at each seam.
  const std::string text = replace_all(plain_text(bytes, file), "\n\xEF\xBB\xBF", "\n");
  Location where{.file = file, .line = 0, .column = 1};
  for (const std::string_view line : split(text, '\n')) {
    ++where.line;
    const std::string pattern(trim(line));
    if (pattern.empty() || pattern.starts_with('#')) continue;
    if (!is_utf8(pattern)) {
      throw where.error("this pattern is not UTF-8, so it would miss the names that are",
                        "save the file as UTF-8; for a name in another encoding, write '?' for each such byte");
    }
    // A backslash may escape, as in a .gitignore, or part folders, as on Windows. Both readings count.
    add(pattern.ends_with('\\') && line.ends_with(' ') ? pattern + ' ' : pattern);
    const std::string_view glob = std::string_view(pattern).substr(pattern.starts_with('!') ? 1 : 0);
    const bool escapes_first = glob.size() > 1 && glob[0] == '\\' && !is_alnum(glob[1]);
    if (glob.find('\\') != std::string_view::npos && !escapes_first) add(typed_path(pattern).string());
  }
}

void IgnoreRules::add(std::string_view pattern) {
  Rule rule{.keeps = pattern.starts_with('!'), .folders_only = pattern.ends_with('/')};
  if (rule.keeps) pattern.remove_prefix(1);
  if (rule.folders_only) pattern.remove_suffix(1);
  const bool anchored = pattern.find('/') != std::string_view::npos;
  if (pattern.starts_with("./")) pattern.remove_prefix(1);
  if (pattern.starts_with('/')) pattern.remove_prefix(1);
  rule.glob = (anchored ? "" : "**/") + std::string(pattern);
  if (rule.glob.ends_with("/**")) rule.glob += "/*";  // what is inside the folder, and not the folder
  rules_.push_back(std::move(rule));
}

std::optional<bool> IgnoreRules::ignores(std::string_view path, bool is_folder) const {
  for (const Rule& rule : std::views::reverse(rules_)) {
    if ((is_folder || !rule.folders_only) && glob_matches(rule.glob, path)) return !rule.keeps;
  }
  return std::nullopt;
}

}  // namespace stax
