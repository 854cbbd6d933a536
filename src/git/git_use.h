#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/environment.h"
#include "model/description.h"
#include "store/store.h"

// A commit's files may count on more than themselves: on the repository around them, on the placeholders that
// `git archive` expands, or on Git LFS. Keys are known before anything is built, so stax reads that from the files.
// The reading cannot make a key wrong, because a build is given only what the reading has found.
namespace stax {

// The name of the folder that gives a package what it uses has this mark, after the name of the folder that was read.
inline constexpr std::string_view kDerivedMark = "-derived-";
inline constexpr std::string_view kPlaceholderStart = "$Format:";

// How much a file wants to know of where it came from. Each includes the one before it.
enum class GitQuestion : std::uint8_t { none, commit, tag };

struct LfsFile {
  std::string path;
  Descriptor object;
};

struct GitUse {
  GitQuestion of_scripts = GitQuestion::none;
  GitQuestion of_placeholders = GitQuestion::none;
  Strings files_with_placeholders;  // which also have the attribute `export-subst`
  std::vector<LfsFile> lfs_files;

  [[nodiscard]] bool has_questions() const noexcept {
    return of_scripts != GitQuestion::none || of_placeholders != GitQuestion::none;
  }
};

// What the code of a build script asks git, in any language whose comments start with '#'.
[[nodiscard]] GitQuestion question_of_script(std::string_view code);
// The FORMAT of each `$Format:FORMAT$`, as a view into `text`.
[[nodiscard]] std::vector<std::string_view> placeholders_in(std::string_view text);

// Reads a folder of the store once, and keeps a note of what it has found.
[[nodiscard]] GitUse read_git_use(const fs::path& folder, const Store& store, const Environment& environment);
// Nothing if the folder of this name has not been read yet.
[[nodiscard]] std::optional<GitUse> noted_git_use(const std::string& folder, const Store& store);
[[nodiscard]] fs::path git_use_note(const std::string& folder, const Store& store);

}  // namespace stax
