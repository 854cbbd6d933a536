#pragma once

#include <optional>
#include <span>
#include <vector>

#include "usage/prebuilt.h"

namespace stax {

// A package as its users get it, with all that it depends on.
struct ReadyPackage : PrebuiltPackage {
  std::vector<const PrebuiltPackage*> below;  // each after its own dependencies
};

// All that the compile stage knows of one package of a build.
struct PackageNode {
  struct Need {
    const PackageNode* package = nullptr;
    Dependency edge;
  };

  const PackagePlan* plan = nullptr;
  fs::path root;  // of its own files
  BuildVariant variant;

  PackageContents contents;
  std::vector<Need> needs;
  bool is_compiled = false;
  bool is_left_out = false;  // the build has it already

  // A subproject has neither of these.
  std::vector<const ReadyPackage*> for_target;  // one for each configuration
  const ReadyPackage* for_host = nullptr;       // only where that takes another build

  // The build whose programs run here. Null if the package is not compiled.
  [[nodiscard]] const ReadyPackage* compiled_to_run() const;
};

// Whether its entry, or else the policy, has it compiled on its own and kept in the store.
[[nodiscard]] bool is_cached(const PackagePlan& package, BuildMode policy);

// Reads the packages' files, and decides what each needs and which are compiled on their own. Gives the nodes, each
// after those that it needs.
//
// `policy` holds where an entry does not say. Without one there is no build that could take a subproject, so all that
// has sources is compiled.
[[nodiscard]] std::vector<PackageNode*> plan_compiling(std::span<PackageNode> nodes, std::optional<BuildMode> policy,
                                                       const Store& store, const Inputs& inputs);

// Where the host and the target each have a build of a package, the two share a name. Null if there is none.
[[nodiscard]] const PackageNode* find_node(std::span<const PackageNode> nodes, const std::string& name, bool on_host);

}  // namespace stax
