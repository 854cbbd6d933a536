#include "plan/package_files.h"

#include <system_error>
#include <utility>

#include "base/glob.h"
#include "base/links.h"

namespace stax {

PackageFiles::PackageFiles(const PackagePlan& package, fs::path root) : root_(std::move(root)) {
  if (!package.folder.empty()) return;
  const fs::path way_up = fs::path(".").lexically_relative(package.root_within("."));
  fence_ = fs::canonical((root_ / way_up).lexically_normal());
}

fs::file_type PackageFiles::type_of(const fs::path& path) const {
  std::error_code ignored;
  const fs::file_type type = fs::status(root_ / path, ignored).type();
  return type == fs::file_type::not_found || leaves(path) ? fs::file_type::not_found : type;
}

Strings PackageFiles::list(const fs::path& folder) const {
  Strings names = has_folder(folder) ? list_folder(root_ / folder) : Strings();
  std::erase_if(names, [&](const std::string& name) { return is_link_that_leaves(folder / name); });
  return names;
}

Strings PackageFiles::glob(std::string_view pattern, const fs::path& folder) const {
  if (!has_folder(folder)) return {};
  return expand_glob(root_ / folder, pattern, [&](const fs::path& path) { return is_link_that_leaves(folder / path); });
}

bool PackageFiles::leaves(const fs::path& path) const { return fence_ && !leads_inside(root_ / path, *fence_); }

// Cheaper than leaves(), and enough in a folder that is known to be inside.
bool PackageFiles::is_link_that_leaves(const fs::path& path) const {
  std::error_code ignored;
  return fence_ && fs::is_symlink(root_ / path, ignored) && leaves(path);
}

}  // namespace stax
