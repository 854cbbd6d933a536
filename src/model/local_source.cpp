#include "model/local_source.h"

#include "base/host.h"
#include "base/text.h"

namespace stax {

bool is_path(std::string_view text) { return text.starts_with('.') || is_absolute_path(text); }

fs::path typed_path(std::string_view text) { return replace_all(text, "\\", "/"); }

std::string path_key(const fs::path& relative) {
  std::string key = relative.lexically_normal().generic_string();
  if (key.size() > 1 && key.ends_with('/')) key.pop_back();
  if (key.empty()) return ".";
  return key == "." || key == ".." || key.starts_with("../") || is_absolute_path(key) ? key : "./" + key;
}

template <>
std::optional<LocalPath> source_kind::from_key(std::string_view key) {
  return is_path(key) ? std::optional(LocalPath{key}) : std::nullopt;
}

}  // namespace stax
