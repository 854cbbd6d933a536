#pragma once

#include "base/fs.h"
#include "model/source_kind.h"

namespace stax {

struct LocalPath {
  fs::path path;  // as written: relative to the manifest

  friend bool operator==(const LocalPath&, const LocalPath&) = default;
};

// Whether a plain string in `packages` means a folder.
[[nodiscard]] bool is_path(std::string_view text);
// A path as people write it, also with backslashes.
[[nodiscard]] fs::path typed_path(std::string_view text);
// A path as the lock spells it: "./libs/util" or "../util".
[[nodiscard]] std::string path_key(const fs::path& relative);

namespace source_kind {

inline std::string origin(const LocalPath& local) { return path_key(local.path); }
inline std::string key(const LocalPath& local) { return path_key(local.path); }
template <>
std::optional<LocalPath> from_key(std::string_view key);

// A folder has no versions, and is used as it is now.
inline std::string selector(const LocalPath& /*local*/) { return {}; }
inline std::string tag(const LocalPath& /*local*/) { return {}; }
inline void set_tag(LocalPath& /*local*/, const std::string& /*tag*/) {}
inline bool has_tags(const LocalPath& /*local*/) { return false; }
inline bool has_range(const LocalPath& /*local*/) { return false; }
inline bool is_floating(const LocalPath& /*local*/) { return false; }

inline Pin pin(const LocalPath& /*local*/) { return {}; }
inline void set_pin(LocalPath& /*local*/, const Pin& /*pin*/) {}

}  // namespace source_kind
}  // namespace stax
