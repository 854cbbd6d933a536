#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "git/gitlinks.h"
#include "store/lost_modes.h"

namespace stax {

// The store keeps the object of each commit that it has fetched, since its files alone do not give its id.
[[nodiscard]] inline fs::path commit_object_note(const Store& store, const std::string& commit) {
  return store.section(Section::trees) / (digest_of_commit(commit).hex() + "-commit");
}

// On Windows the files do not tell all of a commit's tree, so the store keeps the rest too.
void note_lost_modes(const Store& store, const std::string& commit, const LostModes& modes);
[[nodiscard]] LostModes lost_modes_of(const Store& store, const std::string& commit);

// Whether `object` is that of `commit`, and these files and submodules are its tree.
[[nodiscard]] bool is_commit(const std::string& commit, std::string_view object, const fs::path& files,
                             const Gitlinks& gitlinks, const LostModes& lost);

// A file, a link or a submodule, as git's index has it.
struct TrackedFile {
  std::string mode;
  std::string id;
  std::string path;
};

[[nodiscard]] std::vector<TrackedFile> list_as_git_does(const std::string& commit, const fs::path& files,
                                                        const Gitlinks& gitlinks, const LostModes& lost);

}  // namespace stax
