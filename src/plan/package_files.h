#pragma once

#include <optional>
#include <string_view>
#include <utility>

#include "base/inputs.h"
#include "plan/package_plan.h"

namespace stax {

// A package's files, by paths relative to its root. In a fetched package, a link that leads out of it counts as not
// there. The links of a local one are the user's own, and are followed.
class PackageFiles {
 public:
  PackageFiles(const PackagePlan& package, fs::path root, Inputs inputs);
  // Of a folder of the user's.
  PackageFiles(fs::path root, Inputs inputs) : root_(std::move(root)), inputs_(inputs) {}

  [[nodiscard]] const fs::path& root() const noexcept { return root_; }
  [[nodiscard]] fs::file_type type_of(const fs::path& path) const;
  [[nodiscard]] bool has_file(const fs::path& path) const { return type_of(path) == fs::file_type::regular; }
  [[nodiscard]] bool has_folder(const fs::path& path) const { return type_of(path) == fs::file_type::directory; }

  // Whether it is a file that does not lie outside the root, not even in a local package.
  [[nodiscard]] bool holds_file(const fs::path& path) const;
  // A tool is only run, and may as well be a link to one of this machine as a script that calls it.
  [[nodiscard]] bool has_tool(const fs::path& path) const { return inputs_.is_file(root_ / path); }
  // Empty if there is no such file.
  [[nodiscard]] std::string read(const fs::path& path) const;
  // As list_folder and expand_glob, below `folder`.
  [[nodiscard]] Strings list(const fs::path& folder) const;
  [[nodiscard]] Strings glob(std::string_view pattern, const fs::path& folder = {}) const;

 private:
  [[nodiscard]] bool leaves(const fs::path& path) const;
  [[nodiscard]] bool is_link_that_leaves(const fs::path& path) const;

  fs::path root_;
  Inputs inputs_;
  std::optional<fs::path> fence_;  // the whole fetched tree, of which the root may be a `subdir`
};

}  // namespace stax
