#include "usage/pkg_config_file.h"

#include <fmt/core.h>

#include "base/text.h"

#include <algorithm>

namespace stax {
namespace {

// The file lies in lib/pkgconfig, lib/<triplet>/pkgconfig or share/pkgconfig.
fs::path prefix_of(const fs::path& file) {
  const fs::path base = file.parent_path().parent_path();
  return base.filename().string().find("-linux-") == std::string::npos ? base.parent_path()
                                                                       : base.parent_path().parent_path();
}

std::string_view without_comment(std::string_view line) {
  for (std::size_t at = line.find('#'); at != std::string_view::npos; at = line.find('#', at + 1)) {
    if (at == 0 || line[at - 1] != '\\') return line.substr(0, at);
  }
  return line;
}

std::string original_prefix(std::string_view text) {
  for (const std::string_view line : split(text, '\n')) {
    const auto [name, value] = split_once(line, '=');
    if (trim(name) == "prefix" && trim(value).starts_with('/')) return std::string(trim(value));
  }
  return "/usr";
}

}  // namespace

PkgConfigFile::PkgConfigFile(std::string_view text, const std::string& folder) : variables_{{"pcfiledir", folder}} {
  const std::string joined = replace_all(text, "\\\n", " ");
  for (const std::string_view whole_line : split(joined, '\n')) {
    const std::string_view line = trim(without_comment(whole_line));
    const std::size_t mark = line.find_first_of("=:");
    if (mark == std::string_view::npos) continue;
    std::string value(trim(line.substr(mark + 1)));
    for (const auto& [name, known] : variables_) value = replace_all(value, fmt::format("${{{}}}", name), known);
    const std::string name(trim(line.substr(0, mark)));
    if (line[mark] == '=') {
      variables_[name] = value;
      variable_lines_.append(line) += '\n';
    } else {
      fields_[to_lower(name)] = value;
    }
  }
}

Strings PkgConfigFile::words(std::string_view field) const {
  Strings words = public_words(field);
  append(words, public_words(std::string(field) + ".private"));
  return words;
}

Strings PkgConfigFile::public_words(std::string_view field) const {
  const auto found = fields_.find(to_lower(field));
  return found == fields_.end() ? Strings{} : shell_words(found->second);
}

Strings PkgConfigFile::required_modules() const {
  Strings modules;
  bool is_version = false;
  for (const std::string& word : shell_words(replace_all(join(words("Requires"), " "), ",", " "))) {
    const std::string name = word.substr(0, word.find_first_of("<>=!"));
    if (!is_version && !name.empty()) modules.push_back(name);
    is_version = word.find_last_of("<>=") == word.size() - 1;
  }
  return modules;
}

std::string pkg_config_word(std::string_view path) {
  std::string word;
  for (const char c : path) {
    if (c == ' ' || c == '#' || c == '"' || c == '\'' || c == '\\') word += '\\';
    word += c;
  }
  return word;
}

std::string relocated_pkg_config(const fs::path& file, std::string_view text) {
  std::string original = original_prefix(text);
  if (original.ends_with('/')) original.pop_back();
  std::string result;
  for (const std::string_view whole_line : split(text, '\n')) {
    // With a slash after it, the prefix is found as a whole folder, also at the end of the line.
    std::string line = std::string(trim(whole_line)) + '/';
    for (const char* start : {"=", "= ", "-I", "-L"}) {
      line = replace_all(line, fmt::format("{}{}/", start, original), fmt::format("{}${{stax_prefix}}/", start));
    }
    line.back() = '\n';
    result += replace_all(line, "${pcfiledir}", pkg_config_word(file.parent_path().string()));
  }
  return fmt::format("stax_prefix={}\n{}", pkg_config_word(prefix_of(file).string()), result);
}

void lead_out_of_sysroot(GeneratedFiles& files, const Environment& environment) {
  const fs::path sysroot = environment.get(kPkgConfigSysroot).value_or("/");
  if (sysroot == "/") return;
  // CMake takes ".." by the text, and the compiler by where links lead.
  const auto depth_of = [](const fs::path& path) { return std::ranges::count(path.native(), '/'); };
  std::string way_up;
  for (auto depth = std::max(depth_of(sysroot), depth_of(fs::weakly_canonical(sysroot))); depth > 0; --depth)
    way_up += "/..";
  for (auto& [path, text] : files) {
    if (path.extension() == ".pc") text = with_paths_below(way_up, text);
  }
}

std::string with_paths_below(const std::string& root, std::string_view text) {
  Strings lines;
  for (const std::string_view original : split(text, '\n')) {
    std::string& line = lines.emplace_back(original);
    const std::size_t mark = line.find_first_of("=:");
    if (mark != std::string::npos && line.compare(mark, 2, "=/") == 0) line.insert(mark + 1, root);
    for (const char* start : {" -I", " -L", " "})
      line = replace_all(line, fmt::format("{}/", start), fmt::format("{}{}/", start, root));
  }
  return join(lines, "\n");
}

}  // namespace stax
