// Input: a stax.yaml. An edit may be refused, but one that is made must change only what was asked.
#include <algorithm>
#include <functional>

#include "format/manifest_editor.h"
#include "format/manifest_reader.h"
#include "format/yaml.h"
#include "fuzz.h"

namespace stax {
namespace {

constexpr const char* kFile = "/project/stax.yaml";
constexpr std::size_t kEntriesTried = 3;

Strings keys_in(const std::string& bytes) {
  Strings keys;
  for (const Entry& entry : parse_manifest(bytes, kFile).entries) keys.push_back(lock_key(entry.source));
  return keys;
}

std::string flattened(const Value& value) {
  std::string text = http_quoted(value.key) + http_quoted(value.scalar) + '(';
  for (const Value& child : value.children) text += flattened(child);
  return text + ')';
}

std::string all_but_packages(const std::string& bytes) {
  Value document = parse_yaml(bytes, kFile);
  std::erase_if(document.children, [](const Value& member) { return member.key == "packages"; });
  return flattened(document);
}

bool is_subsequence(std::string_view part, std::string_view whole) {
  for (const char c : whole) part.remove_prefix(part.starts_with(c) ? 1 : 0);
  return part.empty();
}

std::optional<std::string> edited(const std::string& before, const Strings& keys,
                                  const std::function<void(ManifestEditor&)>& edit) {
  auto after = unless_refused([&] {
    ManifestEditor editor(before, kFile);
    require(editor.bytes() == before, "no edit, no change");
    edit(editor);
    return editor.bytes();
  });
  if (!after) return after;
  require(keys_in(*after) == keys, "the entries are those that were asked for");
  require(all_but_packages(*after) == all_but_packages(before), "the other keys stay");
  return after;
}

void try_appending(const std::string& before, Strings keys, const std::string& source, const std::string& as) {
  keys.push_back(source);
  const auto after = edited(before, keys, [&](ManifestEditor& editor) { editor.append(source, as); });
  if (!after) return;
  const std::string text = to_lower(decode_text(before));
  const bool may_drop_a_null = text.find('~') != std::string::npos || text.find("null") != std::string::npos;
  require(may_drop_a_null || is_subsequence(before, *after), "adding loses no byte");

  keys.pop_back();
  const auto undone = edited(*after, keys, [&](ManifestEditor& editor) { editor.remove(keys.size()); });
  require(!undone || std::ranges::count(*undone, '#') == std::ranges::count(before, '#'), "undoing it keeps comments");
}

void try_removing(const std::string& before, Strings keys, std::size_t index) {
  keys.erase(keys.begin() + static_cast<std::ptrdiff_t>(index));
  const auto after = edited(before, keys, [&](ManifestEditor& editor) { editor.remove(index); });
  require(!after || is_subsequence(*after, before), "removing adds no byte");
}

void try_replacing(const std::string& before, Strings keys, std::size_t index) {
  if (keys[index].starts_with(kGitPrefix)) return;
  keys[index] = "./a b";
  static_cast<void>(edited(before, keys, [&](ManifestEditor& editor) { editor.set_source(index, keys[index]); }));
}

}  // namespace

void fuzz(std::string_view input) {
  const std::string before(input);
  if (decode_text(before).find("patches") != std::string::npos) return;  // which would read this machine's files
  const auto keys = unless_refused([&] { return keys_in(before); });
  if (!keys) return;

  try_appending(before, *keys, "registry.test/lib:>=1 <2", "");
  try_appending(before, *keys, "./lib", "no");
  for (std::size_t index = 0; index < std::min(keys->size(), kEntriesTried); ++index) {
    try_removing(before, *keys, index);
    try_replacing(before, *keys, index);
  }
}

}  // namespace stax
