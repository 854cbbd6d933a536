#include "model/local_source.h"

#include "base/text.h"

namespace stax {

bool is_path(std::string_view text) { return text.starts_with('.') || text.starts_with('/'); }

std::filesystem::path typed_path(std::string_view text) { return replace_all(text, "\\", "/"); }

std::string path_key(const std::filesystem::path& relative) {
  std::string key = relative.lexically_normal().generic_string();
  if (key.size() > 1 && key.ends_with('/')) key.pop_back();
  if (key.empty()) return ".";
  return key == "." || key == ".." || key.starts_with("../") || key.starts_with('/') ? key : "./" + key;
}

template <>
std::optional<LocalPath> source_kind::from_key(std::string_view key) {
  return is_path(key) ? std::optional(LocalPath{key}) : std::nullopt;
}

}  // namespace stax
