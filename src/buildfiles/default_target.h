#pragma once

#include <span>
#include <string>
#include <vector>

#include "buildfiles/cmake_project.h"

namespace stax {

// Without its namespace: "zstd::libzstd_static" gives "libzstd_static".
[[nodiscard]] std::string short_name(const CMakeTarget& target);
// What find_library() and -l may call it, the likeliest first: "png16" and "png" for png_static.
[[nodiscard]] Strings library_names(std::string_view name, std::string_view output_name = {});
[[nodiscard]] Strings library_names(const CMakeTarget& target);

// The target, and those of `targets` that it links, directly or not.
[[nodiscard]] std::vector<const CMakeTarget*> linked_by(const CMakeTarget& target,
                                                        std::span<const CMakeTarget> targets);

// The one place that chooses which of a build's targets are meant for its users, and which are the default.
class TargetChoice {
 public:
  // `name` is the package's in this project. `declared_names` are those of its entry and manifest; `all_names` adds
  // those that its files give.
  TargetChoice(std::span<const CMakeTarget> targets, const std::string& name, const Strings& declared_names,
               const Strings& all_names, Linkage preferred);

  // They include no test helper and no bundled library. Of one that is built both static and shared, they have one.
  [[nodiscard]] const std::vector<const CMakeTarget*>& libraries() const noexcept { return libraries_; }
  // The library that is named like the package, if there is one.
  [[nodiscard]] const CMakeTarget* namesake() const noexcept { return namesake_; }
  // The library that is named like the package. Without one, all the libraries, but only one that has a main().
  [[nodiscard]] std::vector<const CMakeTarget*> default_targets() const;

 private:
  void find_namesake(const Strings& names);
  void drop_helpers(const Strings& names);
  void drop_other_linkage(Linkage preferred);

  std::span<const CMakeTarget> targets_;
  std::vector<const CMakeTarget*> libraries_;
  const CMakeTarget* namesake_ = nullptr;
};

// The other target that builds the same library as `target` with this linkage, or null.
[[nodiscard]] const CMakeTarget* twin_of(const CMakeTarget& target, std::span<const CMakeTarget> targets,
                                         Linkage linkage);

}  // namespace stax
