#pragma once

#include <map>
#include <optional>
#include <string>

#include "model/git_source.h"
#include "store/store.h"

namespace stax {

// The commit of each submodule, by its path. A commit's files do not tell, so the store keeps them in a note.
using Gitlinks = std::map<std::string, std::string>;

// Nothing if it is not the text of such a note.
[[nodiscard]] std::optional<Gitlinks> parse_gitlinks(std::string_view note);

// There is one only for a commit that has submodules or a .gitmodules, and an older stax wrote none.
[[nodiscard]] inline fs::path gitlinks_note(const Store& store, const std::string& commit) {
  return store.section(Section::trees) / (digest_of_commit(commit).hex() + "-gitlinks");
}

}  // namespace stax
