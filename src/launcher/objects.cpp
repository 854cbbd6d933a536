#include "launcher/objects.h"

#include <fmt/core.h>
#include <stax/digest.h>

#include <algorithm>
#include <utility>

#include "base/inputs.h"
#include "base/os.h"
#include "base/text.h"

namespace stax {
namespace {

constexpr std::size_t kLongestTest = 256;
// A link may lead back to its own folder.
constexpr int kDeepestInclude = 6;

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
  if (contains(text, ".incbin") || contains(text, ".include ") || contains(text, ".include\t")) return known->second;
  return known->second = {.hash = Digest::of(text).hex(),
                          .written = change_time_of(path).value_or(Time::max()),
                          .tested_headers = tested_headers_in(text)};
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

std::string InputHasher::of(Strings headers, const Launch& launch, Time start) {
  std::ranges::copy_if(launch.named_files, std::back_inserter(headers), [](const std::string& path) {
    std::error_code unseen;
    return fs::is_regular_file(path, unseen);
  });
  std::string text;
  std::set<std::string_view> names;
  std::set<std::string> folders(launch.include_folders.begin(), launch.include_folders.end());
  const auto add_names = [&](std::string_view path) {
    for (const std::string_view name : split(path, '/')) names.insert(name);
  };
  for (const std::string& path : headers) {
    const File& read = file(path);
    if (read.hash.empty() || read.written > start) return {};
    text += read.hash;
    add_names(path);
    for (const std::string& tested : read.tested_headers) add_names(tested);
    folders.insert(path.substr(0, path.rfind('/')));
  }
  // The record of the earlier build stands for the machine's folders.
  std::map<std::string, std::string> moving;
  for (const std::string& folder : folders) {
    if (std::string name = moving_.portable(folder); name != folder) moving.emplace(std::move(name), folder);
  }
  for (const auto& [name, folder] : moving) add_namesakes(folder, names, 0, text.append(name));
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
