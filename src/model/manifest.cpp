#include "model/manifest.h"

#include "base/text.h"

namespace stax {

bool is_valid_name(std::string_view name) {
  return is_word(name, "._+-") && name.front() != '.' && name.front() != '-';
}

std::string to_valid_name(std::string_view text) {
  std::string name;
  for (const char c : text) name += is_valid_name(name + c) ? c : '_';
  return name.empty() ? "_" : name;
}

std::string written_name(const Entry& entry) {
  if (!entry.as.empty()) return entry.as;
  const auto* reference = std::get_if<Reference>(&entry.source);
  if (reference != nullptr) return reference->repository.last_segment();
  return to_valid_name(std::filesystem::path(lock_key(entry.source)).filename().string());
}

std::string origin_of_key(std::string_view key) {
  if (is_path(key)) return std::string(key);
  key = split_once(key, '@').first;
  return std::string(key.substr(0, key.find(':', key.rfind('/') + 1)));
}

bool is_path(std::string_view text) { return text.starts_with('.') || text.starts_with('/'); }

std::string path_key(const std::filesystem::path& relative) {
  std::string key = relative.lexically_normal().generic_string();
  if (key.size() > 1 && key.ends_with('/')) key.pop_back();
  if (key.empty()) return ".";
  return key == "." || key == ".." || key.starts_with("../") || key.starts_with('/') ? key : "./" + key;
}

std::string lock_key(const Source& source, const std::filesystem::path& base) {
  if (const auto* local = std::get_if<LocalPath>(&source)) return path_key(base / local->path);
  return std::get<Reference>(source).str();
}

}  // namespace stax
