#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/source_kind.h"

namespace stax {

// A zip or a tar at an address.
struct ArchiveSource {
  std::string url;
  std::string version;           // as written; else the file's name tells
  std::optional<Digest> digest;  // of its bytes

  // The address without what changes from one release to the next. Its last segment is the package's name.
  [[nodiscard]] std::string origin() const;
  [[nodiscard]] std::string key() const;
  // The git repository that it is a release of, if the address is one of GitHub's, GitLab's or Gitea's shapes.
  [[nodiscard]] std::string repository() const;

  friend bool operator==(const ArchiveSource&, const ArchiveSource&) = default;
};

inline constexpr std::string_view kArchivePrefix = "url+";

// Whether it is an HTTP address with a file name such as x.tar.gz or x.zip.
[[nodiscard]] bool is_archive_url(std::string_view text);
// Gives the text back, or throws.
[[nodiscard]] std::string checked_archive_url(const std::string& url);

namespace source_kind {

inline std::string origin(const ArchiveSource& archive) { return archive.origin(); }
inline std::string key(const ArchiveSource& archive) { return archive.key(); }
template <>
std::optional<ArchiveSource> from_key(std::string_view key);
// It has a version, but no others to choose from.
inline std::string selector(const ArchiveSource& /*archive*/) { return {}; }
std::string tag(const ArchiveSource& archive);
inline void set_tag(ArchiveSource& /*archive*/, const std::string& /*tag*/) {}
inline bool has_tags(const ArchiveSource& /*archive*/) { return false; }
inline bool has_range(const ArchiveSource& /*archive*/) { return false; }
inline bool is_floating(const ArchiveSource& /*archive*/) { return false; }
inline Pin pin(const ArchiveSource& archive) { return {.digest = archive.digest}; }
inline void set_pin(ArchiveSource& archive, Pin pin) { archive.digest = std::move(pin.digest); }

}  // namespace source_kind

}  // namespace stax
