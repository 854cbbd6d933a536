#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "usage/prebuilt.h"

namespace stax {

// Tells of which dependencies a build has used more than the interface. That is their static libraries and their
// sources. Any other build is right for each version of a dependency that has the same interface.
class DependencyUse {
 public:
  DependencyUse(PrebuiltPackages dependencies, const fs::path& store_folder);

  // A path that the build has read, or a command that it has run. A folder stands for all in it.
  void note(std::string_view text);
  // The build has only asked which files are there, and an interface has their names.
  void note_existence(std::string_view path);
  // The text holds on to each dependency whose folder it names.
  void note_kept(std::string_view text);
  void note_kept_file(const fs::path& file);
  // For a build that stax cannot watch closely enough.
  void note_all();

  [[nodiscard]] bool needs_only_interface(const PrebuiltPackage& dependency) const;
  // Whether it needs no more than that of some dependency, so far.
  [[nodiscard]] bool is_watching() const noexcept { return !watched_.empty(); }

 private:
  // By the names of their folders, or by a path that no tool would quote or escape.
  struct Watched {
    const PrebuiltPackage* package = nullptr;
    std::string root;
    std::string sources;
  };

  std::vector<Watched> watched_;
};

}  // namespace stax
