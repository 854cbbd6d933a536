#pragma once

#include <stax/digest.h>

#include <string>
#include <string_view>
#include <utility>

#include "model/source_kind.h"

namespace stax {

struct GitSource {
  std::string url;
  std::string version;    // a range over its tags
  std::string rev;        // or a commit, tag or branch; with neither, HEAD
  std::string commit;     // once that is decided
  std::string subfolder;  // for a path that a git package declares

  // The same for every spelling of its URL, and for all its versions.
  [[nodiscard]] std::string origin() const;
  // That, with the capitals that its host was written with.
  [[nodiscard]] std::string written_origin() const;
  [[nodiscard]] std::string key() const;
  // The reverse of key().
  [[nodiscard]] static GitSource from_key(std::string_view key);

  friend bool operator==(const GitSource&, const GitSource&) = default;
};

inline constexpr std::string_view kGitPrefix = "git+";

// Each gives the text back, or throws: git must never take one for an option or a command.
[[nodiscard]] std::string checked_git_url(const std::string& url);
[[nodiscard]] std::string checked_git_rev(const std::string& rev);
[[nodiscard]] std::string checked_commit(const std::string& commit);

// Whether a `rev` may be a commit, or the start of one. Such a one may be all digits, and so pass for a version.
[[nodiscard]] bool looks_like_commit(std::string_view rev);
// What stands for a commit wherever a package needs a digest.
[[nodiscard]] Digest digest_of_commit(std::string_view commit);

namespace source_kind {

inline std::string origin(const GitSource& git) { return git.origin(); }
inline std::string key(const GitSource& git) { return git.key(); }
template <>
std::optional<GitSource> from_key(std::string_view key);

inline std::string selector(const GitSource& git) { return git.version + git.rev; }
inline std::string tag(const GitSource& git) { return git.rev == git.commit ? "" : git.rev; }
void set_tag(GitSource& git, const std::string& tag);
inline bool has_tags(const GitSource& /*git*/) { return true; }
inline bool has_range(const GitSource& git) { return !git.version.empty(); }
bool is_floating(const GitSource& git);

inline Pin pin(const GitSource& git) { return {.commit = git.commit}; }
inline void set_pin(GitSource& git, Pin pin) { git.commit = std::move(pin.commit); }

}  // namespace source_kind
}  // namespace stax
