#pragma once

#include <stax/plan.h>

#include <functional>
#include <optional>
#include <vector>

#include "plan/package_plan.h"
#include "project/install_folder.h"
#include "project/resolution.h"
#include "system/check.h"

namespace stax {

struct BuildRequest {
  LockOptions lock;
  Platforms platforms;
  std::optional<Strings> only;  // just these packages, and what they need
  GroupChoice groups;
  bool finds_provided = true;  // else it leaves those packages empty, and does not mind if the machine lacks them
  std::optional<fs::path> out;
  bool copy = false;
  bool dry_run = false;
  bool spares_other_build = false;  // leaves an install folder alone that was built with other flags
};

// A project resolved and planned for one platform. The project must outlive it.
struct Build {
  Resolution resolution;
  Selection selection;
  std::vector<PackagePlan> packages;
  std::vector<fs::path> roots;  // beside `packages`

  [[nodiscard]] Plan plan() const;
};

// Completes a build that has its resolution: plans, and unless it is a dry run fills the store.
void plan_build(Build& build, Project& project, const BuildRequest& request);

// Resolves, and does that. It writes nothing in the project.
[[nodiscard]] Build prepare_build(Project& project, const BuildRequest& request);

// That, then checks the system if `policy` says so, and writes the lock and the install folder: both, or neither.
Build build_project(Project& project, const BuildRequest& request, const SystemPolicy& policy = {.check = false});

// As build_project in each member of the workspace, in dependency order, but with one resolution for all. The project
// has its focus on the member while `on_build` runs.
void build_members(Project& project, const BuildRequest& request,
                   const std::function<void(const Member&, Build)>& on_build);

[[nodiscard]] fs::path install_folder_of(const Project& project, const BuildRequest& request);
[[nodiscard]] std::vector<Installable> installables_of(const Build& build);

}  // namespace stax
