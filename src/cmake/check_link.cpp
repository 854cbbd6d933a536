#include "cmake/check_link.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <set>

#include "base/text.h"
#include "buildfiles/install_rules.h"
#include "inspect/package_contents.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

bool is_identifier_part(char c) { return is_alnum(c) || c == '_'; }

// Without their scopes and parameters.
std::set<std::string> undefined_identifiers(std::string_view errors) {
  std::set<std::string> symbols;
  for (const std::string& symbol : gnu_driver().undefined_symbols(errors)) {
    const std::string_view line = std::string_view(symbol).substr(0, symbol.find_first_of("(<[", 1));
    const auto start = std::ranges::find_if_not(line | std::views::reverse, is_identifier_part).base();
    if (start != line.end()) symbols.emplace(start, line.end());
  }
  return symbols;
}

// In a source, only a line that is not indented can define it.
bool mentions_symbol(std::string_view text, const std::string& symbol, bool is_source) {
  for (std::size_t at = text.find(symbol); at != std::string_view::npos; at = text.find(symbol, at + 1)) {
    const std::size_t end = at + symbol.size();
    if ((at > 0 && is_identifier_part(text[at - 1])) || (end < text.size() && is_identifier_part(text[end]))) continue;
    if (!is_source || is_identifier_part(text[text.rfind('\n', at) + 1])) return true;
  }
  return false;
}

bool folder_mentions(const fs::path& folder, const std::string& symbol, bool in_sources) {
  constexpr int kDeepest = 8;  // links may form a loop
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, fs::directory_options::follow_directory_symlink, error), end;
       !error && entry != end; entry.increment(error)) {
    if (entry.depth() == kDeepest || (in_sources && entry->is_symlink())) entry.disable_recursion_pending();
    const fs::path& file = entry->path();
    const bool is_wanted = in_sources ? language_of(file).has_value() : is_header(file.native());
    if (std::error_code ignored; !is_wanted || !entry->is_regular_file(ignored)) continue;
    if (mentions_symbol(read_file(file).value_or(""), symbol, in_sources)) return true;
  }
  return false;
}

}  // namespace

CommandResult run_check_link(const CheckLink& link, Environment environment) {
  environment.set("LC_ALL", "C");
  CommandResult result = run_command({.arguments = link.command}, environment);
  Strings names;
  Strings roots;
  for (const std::string& package : link.packages) {
    names.emplace_back(split_once(package, '=').first);
    roots.emplace_back(split_once(package, '=').second);
  }
  for (const std::string& symbol :
       result.status == 0 ? std::set<std::string>() : undefined_identifiers(result.errors)) {
    const auto is_in = [&](const Strings& folders, bool in_sources) {
      return std::ranges::any_of(
          folders, [&](const std::string& folder) { return folder_mentions(folder, symbol, in_sources); });
    };
    if (!is_in(link.header_folders, false) && !is_in(roots, true)) continue;
    const std::string line = fmt::format(" {}, which {} may have\n", symbol, join(names, " or "));
    FileHandle::open(link.log, OpenMode::append).write_all(line, link.log);
    break;
  }
  return result;
}

}  // namespace stax
