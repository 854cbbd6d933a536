#include "fetch/git_files.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "buildfiles/extras.h"
#include "git/submodules.h"

namespace stax {

std::string submodules_mark(const std::optional<Strings>& submodules) {
  if (!submodules || submodules->empty()) return "";
  Strings folders = *submodules;
  std::ranges::sort(folders);
  return fmt::format("-submodules-{:.16}", Digest::of(join(folders, "\n")).hex());
}

fs::path folder_of_git_files(const GitSource& source, const std::optional<Strings>& submodules, const Store& store) {
  return store.packages_folder() / (digest_of_commit(source.commit).hex() + submodules_mark(submodules));
}

void fetch_git_files(const GitSource& source, const std::optional<Strings>& submodules, GitClient& git,
                     const Store& store) {
  const Checkout checkout = git.checkout(source);
  store.add_folder(folder_of_git_files(source, submodules, store), [&](const fs::path& staging) {
    copy_tree(checkout.folder, staging);
    for (const Submodule& submodule : fetch_submodules(git, source, submodules.value()))
      copy_tree(submodule.files, staging / submodule.path);
  });
}

Strings submodules_needed(const fs::path& checkout, const std::string& name, const std::string& subdir) {
  Strings needed;
  for (const SubmoduleDeclaration& submodule : unfetched_submodules(checkout)) {
    const bool holds_subdir = !subdir.empty() && stays_inside(fs::path(subdir).lexically_relative(submodule.path));
    if (holds_subdir || (!submodule.is_skipped && !names_an_extra(submodule.path, {name})))
      needed.push_back(submodule.path);
  }
  return needed;
}

Strings submodules_of(const std::vector<Declaration>& declarations) {
  Strings folders;
  for (const Declaration& declaration : declarations)
    add_unique(folders, declaration.edge->entry->overlay.submodules.value_or(Strings{}));
  return folders;
}

GraphWithSubmodules::GraphWithSubmodules(const Graph& graph, GitClient& git) : graph_(graph) {
  const Declarations declarations(graph);
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const auto* source = std::get_if<GitSource>(&graph.nodes[id].source);
    if (source == nullptr) continue;
    for (const Submodule& submodule : fetch_submodules(git, *source, submodules_of(declarations.of(id)))) {
      const Digest digest = digest_of_commit(submodule.source.commit);
      submodules_.push_back(
          std::make_unique<Package>(Package{.digest = digest, .commit = submodule.source.commit, .variants = {{}}}));
      graph_.nodes[id].edges.push_back({.to = graph_.nodes.size()});
      graph_.nodes.push_back({.name = graph.nodes[id].name / submodule.path,
                              .origin = origin_of(submodule.source),
                              .source = submodule.source,
                              .package = submodules_.back().get(),
                              .digest = digest});
    }
  }
}

}  // namespace stax
