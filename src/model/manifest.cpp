#include "model/manifest.h"

#include <algorithm>

#include "base/text.h"
#include "model/version.h"

namespace stax {

bool is_valid_name(std::string_view name) {
  return is_word(name, "._+-") && name.front() != '.' && name.front() != '-';
}

std::string to_valid_name(std::string_view text) {
  std::string name;
  for (const char c : text) name += is_valid_name(name + c) ? c : '_';
  return name.empty() ? "_" : name;
}

std::string origin_of(const Source& source) {
  if (const auto* reference = std::get_if<Reference>(&source)) return reference->repository.str();
  const auto* git = std::get_if<GitSource>(&source);
  return git != nullptr ? git->origin() : lock_key(source);
}

std::string selector_of(const Source& source) {
  if (const auto* reference = std::get_if<Reference>(&source)) return reference->selector;
  const auto* git = std::get_if<GitSource>(&source);
  return git != nullptr ? git->version + git->rev : "";
}

std::string tag_of(const Source& source) {
  if (const auto* git = std::get_if<GitSource>(&source)) return git->rev == git->commit ? "" : git->rev;
  const auto* reference = std::get_if<Reference>(&source);
  const auto tag = reference != nullptr ? reference->tag() : std::nullopt;
  return tag ? tag->str() : "";
}

bool has_range(const Source& source) {
  if (const auto* reference = std::get_if<Reference>(&source)) return reference->has_range();
  const auto* git = std::get_if<GitSource>(&source);
  return git != nullptr && !git->version.empty();
}

bool is_floating(const Source& source) {
  if (const auto* git = std::get_if<GitSource>(&source)) {
    const bool is_one_version = std::ranges::count(git->version, '.') >= 2 && Version::parse(git->version);
    return git->rev.empty() && !is_one_version;
  }
  const auto* reference = std::get_if<Reference>(&source);
  return reference != nullptr && !reference->digest && (reference->has_range() || tag_of(source) == "latest");
}

std::string written_name(const Entry& entry) {
  if (!entry.as.empty()) return entry.as;
  const std::string origin = origin_of(entry.source);
  return to_valid_name(origin.substr(origin.find_last_of("/:") + 1));
}

std::optional<Source> source_of_key(std::string_view key) {
  if (is_path(key)) return LocalPath{key};
  if (key.starts_with(kGitPrefix)) return GitSource::from_key(key);
  try {
    return Reference::parse(key);
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::string origin_of_key(std::string_view key) {
  const auto source = source_of_key(key);
  return source ? origin_of(*source) : std::string(key);
}

bool is_path(std::string_view text) { return text.starts_with('.') || text.starts_with('/'); }

std::filesystem::path typed_path(std::string_view text) { return replace_all(text, "\\", "/"); }

std::string path_key(const std::filesystem::path& relative) {
  std::string key = relative.lexically_normal().generic_string();
  if (key.size() > 1 && key.ends_with('/')) key.pop_back();
  if (key.empty()) return ".";
  return key == "." || key == ".." || key.starts_with("../") || key.starts_with('/') ? key : "./" + key;
}

std::string lock_key(const Source& source, const std::filesystem::path& base) {
  if (const auto* local = std::get_if<LocalPath>(&source)) return path_key(base / local->path);
  const auto* git = std::get_if<GitSource>(&source);
  return git != nullptr ? git->key() : std::get<Reference>(source).str();
}

}  // namespace stax
