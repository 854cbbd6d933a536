#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "git/git_client.h"

namespace stax {

// As .gitmodules has it.
struct SubmoduleDeclaration {
  std::string path;
  std::string url;
  bool is_skipped = false;  // by `update = none`
};

[[nodiscard]] std::vector<SubmoduleDeclaration> parse_gitmodules(std::string_view text);
// Those of a checkout that have a folder in it, which is empty.
[[nodiscard]] std::vector<SubmoduleDeclaration> unfetched_submodules(const fs::path& checkout);
// One that starts with "./" or "../" is relative to the repository that declares it.
[[nodiscard]] std::string submodule_url(const std::string& declarer, std::string_view url);

struct Submodule {
  fs::path path;  // from the top of the outermost checkout
  GitSource source;
  fs::path files;  // in the store
};

// Brings the submodules in these `folders` into the store, and theirs. Each comes before those inside it.
[[nodiscard]] std::vector<Submodule> fetch_submodules(GitClient& git, const GitSource& source, const Strings& folders);

}  // namespace stax
