#pragma once

#include <optional>
#include <string_view>

#include "plan/package_plan.h"

namespace stax {

// A package's files, by paths relative to its root. In a fetched package, a link that leads out of it counts as not
// there. The links of a local one are the user's own, and are followed.
class PackageFiles {
 public:
  PackageFiles(const PackagePlan& package, fs::path root);

  [[nodiscard]] const fs::path& root() const noexcept { return root_; }
  [[nodiscard]] fs::file_type type_of(const fs::path& path) const;
  [[nodiscard]] bool has_file(const fs::path& path) const { return type_of(path) == fs::file_type::regular; }
  [[nodiscard]] bool has_folder(const fs::path& path) const { return type_of(path) == fs::file_type::directory; }

  // As list_folder and expand_glob, below `folder`.
  [[nodiscard]] Strings list(const fs::path& folder) const;
  [[nodiscard]] Strings glob(std::string_view pattern, const fs::path& folder = {}) const;

 private:
  [[nodiscard]] bool leaves(const fs::path& path) const;
  [[nodiscard]] bool is_link_that_leaves(const fs::path& path) const;

  fs::path root_;
  std::optional<fs::path> fence_;  // the whole fetched tree, of which the root may be a `subdir`
};

}  // namespace stax
