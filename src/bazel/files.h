#pragma once

#include <map>
#include <string>

#include "base/inputs.h"
#include "plan/package_plan.h"

namespace stax {

// Files as a Bazel repository holds them. Links are resolved, because a sandbox or a remote worker sees only declared
// files. Unless the package is built by them, BUILD files are left out, because each would cut its folder off from the
// targets.
struct BazelFiles {
  // Where they lie in the repository. A folder of their own keeps their names apart from those of the targets.
  std::string folder;
  fs::path tree;                            // of a build; empty for the package's own files
  std::map<std::string, fs::path> sources;  // the real file for each path inside the package
  Strings unnameable;                       // left out, as no label can name them
  bool local = false;
  Inputs inputs;  // for reading them

  // `tree` has all of the package's files, also those outside its `subdir`.
  [[nodiscard]] static BazelFiles of_package(const PackagePlan& package, const fs::path& tree, bool has_own_build,
                                             const Inputs& inputs);
  // Of a tree that a build of the package has made. Links may lead anywhere within `fence`.
  [[nodiscard]] static BazelFiles of_build(const PackagePlan& package, const fs::path& tree, const fs::path& fence);

  [[nodiscard]] std::string label(const std::string& path) const {
    return path == "." || path.empty() ? folder : folder + '/' + path;
  }
  [[nodiscard]] Strings labels(const Strings& paths) const;
  [[nodiscard]] Strings labels() const {
    return labels_where([](const std::string&) { return true; });
  }
  template <typename Predicate>
  [[nodiscard]] Strings labels_where(const Predicate& wanted) const {
    Strings found;
    for (const auto& [path, source] : sources) {
      if (wanted(path)) found.push_back(label(path));
    }
    return found;
  }
  // A shared library has all the names that lead to it: the loader asks for libz.so.1, and not for libz.so.
  [[nodiscard]] Strings labels_of_library(const std::string& path) const;

  // Copies the files. Those of a local package are linked instead, so that Bazel sees edits.
  void place_in(const fs::path& repository) const;
};

[[nodiscard]] inline bool is_build_file(std::string_view name) { return name == "BUILD" || name == "BUILD.bazel"; }

[[nodiscard]] bool is_below_any(std::string_view path, const Strings& folders);

// For a file that `user` needs, and that has been left out.
[[nodiscard]] Error uncarried(const PackagePlan& package, const std::string& user, const std::string& path);

}  // namespace stax
