#include "project/tidy.h"

#include <utility>

#include "project/recovery.h"

namespace stax {

fs::path install_folder_of(const Project& project, const BuildRequest& request) {
  if (request.out) return fs::absolute(*request.out).lexically_normal();
  const auto variable = project.context().environment.get("STAX_INSTALL_DIR");
  return variable ? fs::absolute(*variable).lexically_normal() : project.folder() / ".stax";
}

std::vector<Installable> installables_of(const Build& build) {
  const Plan plan = build.plan();
  std::vector<Installable> installables;
  installables.reserve(build.packages.size());
  for (std::size_t i = 0; i < build.packages.size(); ++i) {
    installables.push_back(
        {.name = plan.packages[i].name, .source = build.roots[i], .local = build.packages[i].is_used_in_place()});
  }
  return installables;
}

Strings absent_from_store(const Build& build) {
  Strings names;
  for (const Installable& package : installables_of(build)) {
    if (!fs::is_directory(package.source)) names.push_back(package.name);
  }
  return names;
}

Strings prune_project(Project& project, BuildRequest request) {
  const bool only_tell = std::exchange(request.dry_run, true);
  const FileLock one_at_a_time = lock_project(project.root().folder);
  const fs::path folder = install_folder_of(project, request);
  Strings unused = compare_installed(folder, installables_of(prepare_build(project, request))).unused;
  if (!only_tell) remove_installed(folder, unused);
  return unused;
}

}  // namespace stax
