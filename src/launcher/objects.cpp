#include "launcher/objects.h"

#include <fmt/core.h>
#include <stax/digest.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/inputs.h"
#include "base/os.h"
#include "base/text.h"

namespace stax {
namespace {

constexpr std::size_t kLongestTest = 256;
// A link may lead back to its own folder.
constexpr int kDeepestInclude = 6;

// No compiler tells of such a file. The assembler takes its directives in any letter case.
bool may_include_for_assembler(std::string_view text) {
  const std::string lower = to_lower(text);
  return contains(lower, "incbin") ||
         std::ranges::any_of(std::array{".include ", ".include\t", ".include\"", ".include\\"},
                             [&](const char* directive) { return contains(lower, directive); });
}

// Whether it gives __has_include a macro, or the parameter of one.
bool tests_unknown_header(std::string_view text) {
  constexpr std::string_view kTest = "__has_include";
  for (std::size_t at = text.find(kTest); at != std::string_view::npos; at = text.find(kTest, at + 1)) {
    const auto [rest_of_name, argument] = split_once(text.substr(at + kTest.size(), kLongestTest), '(');
    const bool is_call = trim(rest_of_name).empty() || trim(rest_of_name) == "_next";
    if (is_call && is_word(trim(argument).substr(0, 1), "_")) return true;
  }
  return false;
}

fs::path note_of(const fs::path& folder, const std::string& command) { return folder / (command + ".txt"); }

}  // namespace

std::string MovingFolders::portable(std::string text) const {
  for (const auto& [folder, placeholder] : placeholders) {
    if (contains(text, folder)) text = replace_all(text, folder, placeholder);
  }
  return text;
}

std::string MovingFolders::local(std::string text) const {
  for (const auto& [folder, placeholder] : placeholders) {
    if (contains(text, placeholder)) text = replace_all(text, placeholder, folder);
  }
  return text;
}

std::optional<EarlierObject> EarlierObject::read(const fs::path& folder, const std::string& command) {
  const std::string text = read_file(note_of(folder, command)).value_or("");
  const std::vector<std::string_view> lines = split(text, '\n');
  if (lines.size() < 3) return std::nullopt;
  return EarlierObject{std::string(lines[0]), {lines.begin() + 2, lines.end()}, std::string(lines[1])};
}

void EarlierObject::write(const fs::path& folder, const std::string& command) const {
  const fs::path note = note_of(folder, command);
  FileHandle::open(note, OpenMode::truncate)
      .write_all(fmt::format("{}\n{}\n{}", hash, inputs, join(headers, "\n")), note);
}

const InputHasher::File& InputHasher::file(const std::string& path) {
  const auto [known, is_new] = files_.try_emplace(path);
  if (std::error_code gone; !is_new || !fs::is_regular_file(path, gone)) return known->second;
  const std::string text = read_file(path).value_or("");
  if (may_include_for_assembler(text)) return known->second;
  return known->second = {.hash = Digest::of(text).hex(),
                          .written = change_time_of(path).value_or(Time::max()),
                          .tested_headers = tested_headers_in(text),
                          .tests_unknown_header = tests_unknown_header(text)};
}

// These are all that an #include of one of the names could lead to, and a few more.
void InputHasher::add_namesakes(const std::string& folder, const std::set<std::string_view>& names, int depth,
                                std::string& text) {
  const auto [listing, is_new] = listings_.try_emplace(folder);
  if (is_new) listing->second = list_folder(folder);
  for (const std::string& name : std::as_const(listing->second)) {
    if (!names.contains(name)) continue;
    text += name + '{';
    if (depth < kDeepestInclude) add_namesakes(fmt::format("{}/{}", folder, name), names, depth + 1, text);
    text += '}';
  }
}

const std::string& InputHasher::hash_of_listing(const std::string& folder) {
  const auto [known, is_new] = listing_hashes_.try_emplace(folder);
  if (is_new) known->second = Digest::of(join(list_tree(folder), "\n")).hex();
  return known->second;
}

std::string InputHasher::of(Strings headers, const Launch& launch, Time start) {
  std::ranges::copy_if(launch.named_files, std::back_inserter(headers), [](const std::string& path) {
    std::error_code unseen;
    return fs::is_regular_file(path, unseen);
  });
  std::string text;
  std::set<std::string_view> names;
  std::set<std::string> folders(launch.include_folders.begin(), launch.include_folders.end());
  bool may_test_any = false;
  const auto add_names = [&](std::string_view path) {
    for (const std::string_view name : split(path, '/')) names.insert(name);
  };
  for (const std::string& path : headers) {
    const File& read = file(path);
    if (read.hash.empty() || read.written > start) return {};
    text += read.hash;
    may_test_any = may_test_any || read.tests_unknown_header;
    add_names(path);
    for (const std::string& tested : read.tested_headers) add_names(tested);
    folders.insert(path.substr(0, path.rfind('/')));
  }
  std::map<std::string, std::string> by_portable_path;
  for (const std::string& folder : folders) by_portable_path.emplace(moving_.portable(folder), folder);
  for (const auto& [name, folder] : by_portable_path) {
    add_namesakes(folder, names, 0, text.append(name));
    const bool is_of_dependency = name != folder && !name.starts_with(kOwnFolderPlaceholder);
    if (may_test_any && is_of_dependency) text += hash_of_listing(folder);
  }
  return Digest::of(text).hex();
}

std::string hash_of_object(const fs::path& file) { return Inputs().hash(file).hex(); }

// Many projects wrap it in a macro, whose name then ends in the same words.
Strings tested_headers_in(std::string_view text) {
  Strings names;
  for (const std::string_view mark : {"has_include", "HAS_INCLUDE"}) {
    for (std::size_t at = text.find(mark); at != std::string_view::npos; at = text.find(mark, at + 1)) {
      const std::string_view line = split_once(text.substr(at, kLongestTest), '\n').first;
      const std::string_view argument = trim(split_once(split_once(line, '(').second, ')').first);
      if (argument.size() > 2 && (argument.starts_with('<') || argument.starts_with('"')))
        add_unique(names, {std::string(argument.substr(1, argument.size() - 2))});
    }
  }
  return names;
}

}  // namespace stax
