#pragma once

#include <span>
#include <string>
#include <vector>

#include "cmake/generate.h"
#include "cmake/script.h"

// A locked package that a call leaves out is added when the project first asks for it.
namespace stax {

struct LeftOutPackage {
  std::string name;    // as the caller's manifest has it
  Strings find_names;  // as far as they can be told without fetching it
  Strings programs;    // likewise
  Strings libraries;   // likewise, as the linker and pkg-config call them
  fs::path submodule;  // the project's folder that has the same repository, if any
  bool is_in_a_group = false;
};

// What a call leaves for later.
struct OnDemand {
  std::vector<LeftOutPackage> packages;
  Strings call_arguments;  // of stax_add_packages(), but for PACKAGES
  // Where the project has no call of its own, the first request adds all that is in no group. They then compile side
  // by side, and any search counts as a request.
  bool is_the_only_call = false;
};

// `declared` are the edges of the caller's manifest in the build's graph, each with the caller's name for it.
[[nodiscard]] OnDemand plan_on_demand(Project& project, const CMakeRequest& request, const Build& build,
                                      std::span<const std::pair<const Edge*, std::string>> declared,
                                      const fs::path& manifest);

// For the script that answers find_package and FetchContent. Those that the call has added must come before.
void write_on_demand_answers(const OnDemand& later, CMakeScript& script);
// For the caller's scope.
void write_on_demand_watches(const OnDemand& later, CMakeScript& script);

}  // namespace stax
