#pragma once

#include <map>
#include <string>
#include <vector>

#include "bazel/starlark_file.h"
#include "plan/package_plan.h"

namespace stax {

// The public targets that a package's own BUILD files declare by name. Those that macros make are not among them.
class DeclaredTargets {
 public:
  explicit DeclaredTargets(const PackagePlan& package);

  // `may_be_default` is false for a file that may not load.
  void add(const std::string& folder, const StarlarkFile& file, bool may_be_default);

  // By folder, the label within the repository for each name. The root also has those names that only one folder has.
  [[nodiscard]] std::map<std::string, std::map<std::string, std::string>> offered() const;
  // The call of `macro`, which is the hub's default_target, for the end of the root's BUILD file.
  [[nodiscard]] std::string default_rule(std::string_view macro) const;

 private:
  struct Declared {
    std::string folder;
    std::string name;
    bool is_library = false;
    bool may_be_default = false;
    bool has_includes = false;

    [[nodiscard]] std::string label() const { return folder + ':' + name; }
  };

  [[nodiscard]] std::vector<const Declared*> default_libraries() const;

  const PackagePlan& package_;
  Strings names_;
  std::vector<Declared> targets_;
};

}  // namespace stax
