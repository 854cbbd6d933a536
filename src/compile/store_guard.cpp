#include "compile/store_guard.h"

#include <fmt/core.h>

#include "base/temporary.h"
#include "store/tree_hash.h"

namespace stax {

StoreGuard::StoreGuard(const Store& store, PrebuiltPackages dependencies) : store_(store) {
  for (const PrebuiltPackage* dependency : dependencies) {
    if (lies_in(dependency->root, store.packages_folder())) before_[dependency] = times_in(dependency->root);
  }
}

// Only a file's time tells of a change.
StoreGuard::Times StoreGuard::times_in(const fs::path& root) {
  Times times;
  std::error_code gone;
  for (fs::recursive_directory_iterator item(root, gone), end; item != end; item.increment(gone)) {
    const bool is_file = !item->is_symlink(gone) && item->is_regular_file(gone);
    times.emplace(item->path(), is_file ? item->last_write_time(gone) : fs::file_time_type());
  }
  return times;
}

void StoreGuard::restore(const PackagePlan& builder) const {
  for (const auto& [dependency, before] : before_) {
    const Times now = times_in(dependency->root);
    for (const auto& [file, time] : now) {
      if (!before.contains(file)) remove_tree(file);
    }
    for (const auto& [file, time] : before) {
      if (const auto found = now.find(file); found != now.end() && found->second == time) continue;
      // A build that runs beside this one may have added it, and its guard has removed it again.
      const fs::path item =
          store_.packages_folder() / *dependency->root.lexically_relative(store_.packages_folder()).begin();
      if (!now.contains(file) && !now.empty() && hash_tree(item).str() == store_.recorded_tree(item.filename())) break;
      discard(item, store_.staging_folder());
      throw Error(
          ErrorKind::unusable,
          fmt::format("the build of {} changes {} in its dependency {}, which other builds share\n  declared at {}",
                      builder.name, file.lexically_relative(dependency->root).string(), dependency->plan->name,
                      builder.declared_at),
          "stop that with an option or with `patches` in its entry");
    }
  }
}

}  // namespace stax
