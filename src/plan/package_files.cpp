#include "plan/package_files.h"

#include <system_error>
#include <utility>

#include "base/glob.h"

namespace stax {

PackageFiles::PackageFiles(const PackagePlan& package, fs::path root, Inputs inputs)
    : root_(std::move(root)), inputs_(inputs) {
  if (package.is_local()) return;
  const fs::path way_up = fs::path(".").lexically_relative(package.root_within("."));
  fence_ = inputs_.real_path((root_ / way_up).lexically_normal());
}

fs::file_type PackageFiles::type_of(const fs::path& path) const {
  const fs::file_type type = inputs_.type_of(root_ / path);
  return type == fs::file_type::not_found || leaves(path) ? fs::file_type::not_found : type;
}

bool PackageFiles::holds_file(const fs::path& path) const {
  return has_file(path) && inputs_.leads_inside(root_ / path, inputs_.real_path(root_));
}

std::string PackageFiles::read(const fs::path& path) const {
  return has_file(path) ? inputs_.read(root_ / path).value_or("") : "";
}

Strings PackageFiles::list(const fs::path& folder) const {
  Strings names = has_folder(folder) ? inputs_.list(root_ / folder) : Strings();
  std::erase_if(names, [&](const std::string& name) { return is_link_that_leaves(folder / name); });
  return names;
}

Strings PackageFiles::glob(std::string_view pattern, const fs::path& folder) const {
  if (!has_folder(folder)) return {};
  return expand_glob(root_ / folder, pattern, inputs_,
                     [&](const fs::path& path) { return is_link_that_leaves(folder / path); });
}

bool PackageFiles::leaves(const fs::path& path) const { return fence_ && !inputs_.leads_inside(root_ / path, *fence_); }

// Cheaper than leaves(), and enough in a folder that is known to be inside.
bool PackageFiles::is_link_that_leaves(const fs::path& path) const {
  return fence_ && inputs_.link_target(root_ / path) && leaves(path);
}

}  // namespace stax
