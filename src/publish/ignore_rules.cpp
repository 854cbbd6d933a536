#include "publish/ignore_rules.h"

#include <ranges>

#include "base/glob.h"
#include "base/text.h"

namespace stax {

IgnoreRules::IgnoreRules(std::string bytes) {
  const std::string text = replace_all(decode_text(std::move(bytes)), "\r", "\n");
  for (const std::string_view line : split(text, '\n')) {
    std::string_view pattern = trim(line);
    if (pattern.empty() || pattern.starts_with('#')) continue;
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
}

bool IgnoreRules::ignores(std::string_view path, bool is_folder) const {
  for (const Rule& rule : std::views::reverse(rules_)) {
    if ((is_folder || !rule.folders_only) && glob_matches(rule.glob, path)) return !rule.keeps;
  }
  return false;
}

}  // namespace stax
