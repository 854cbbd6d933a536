#pragma once

#include <memory>
#include <string>

#include "git/git_client.h"
#include "model/declarations.h"

// The files of a package from git, which are those of its commit and of the submodules that it is to have.

namespace stax {

// What tells its folder in the store from the commit's own. Empty without submodules.
[[nodiscard]] std::string submodules_mark(const std::optional<Strings>& submodules);
[[nodiscard]] fs::path folder_of_git_files(const GitSource& source, const std::optional<Strings>& submodules,
                                           const Store& store);
void fetch_git_files(const GitSource& source, const std::optional<Strings>& submodules, GitClient& git,
                     const Store& store);
// The submodules that a build of `subdir` may need, which leaves out those of its tests, examples and documentation.
[[nodiscard]] Strings submodules_needed(const fs::path& checkout, const std::string& name, const std::string& subdir);

// What any of a package's declarations asks for, on any platform.
[[nodiscard]] Strings submodules_of(const std::vector<Declaration>& declarations);

// For reports. Each submodule is a further node, named `package/folder`, after all the others.
class GraphWithSubmodules {
 public:
  GraphWithSubmodules(const Graph& graph, GitClient& git);

  [[nodiscard]] const Graph& graph() const noexcept { return graph_; }

 private:
  Graph graph_;
  std::vector<std::unique_ptr<Package>> submodules_;
};

}  // namespace stax
