#pragma once

#include <map>
#include <string>
#include <vector>

#include "inspect/needs.h"
#include "project/project.h"

// The lock has only the edges that manifests declare. These are the rest: what `needs` says, and what build files ask
// for.
namespace stax {

// A graph's packages for this machine, with what their files say. One whose files cannot be read has only its names.
struct InspectedPackages {
  InspectedPackages(Project& project, const Graph& graph);

  std::vector<PackagePlan> plans;
  std::vector<PackageContents> contents;  // beside `plans`
  Strings unread;                         // the reasons

  [[nodiscard]] std::vector<Provider> providers() const;
  // The packages that the one at this index uses, by their names.
  [[nodiscard]] Strings needs_of(std::size_t index, bool only_required = false) const;
};

// By name, and without cycles.
using NeedsByName = std::map<std::string, Strings>;

// It fetches the packages' files, and warns of those that it cannot get.
[[nodiscard]] NeedsByName find_needs(Project& project, const Graph& graph);

// The graph for showing: it has an edge for each need, and none from the root to what is there only for others. Its
// nodes are no longer in the order of their edges.
[[nodiscard]] Graph with_needs(Graph graph, const NeedsByName& needs);
// With only the edges that a build with these groups follows. What nothing leads to any more stays among its nodes.
[[nodiscard]] Graph with_groups(Graph graph, const GroupChoice& groups);

}  // namespace stax
