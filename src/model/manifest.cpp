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
