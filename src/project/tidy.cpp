#include "project/tidy.h"

#include <utility>

#include "project/recovery.h"

namespace stax {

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
