#pragma once

#include <span>
#include <string>
#include <vector>

#include "buildfiles/cmake_project.h"

namespace stax {

// Without its namespace: "zstd::libzstd_static" gives "libzstd_static".
[[nodiscard]] std::string short_name(const BuildTarget& target);
// What find_library() and -l may call it, the likeliest first: "png16" and "png" for png_static.
[[nodiscard]] Strings library_names(const BuildTarget& target);

// The target, and those of `targets` that it links, directly or not.
[[nodiscard]] std::vector<const BuildTarget*> linked_by(const BuildTarget& target,
                                                        std::span<const BuildTarget> targets);

// Which of the targets that a package's own files define are meant for its users.
class TargetChoice {
 public:
  // `name` is the package's in this project. `declared_names` are those of its entry and manifest; `all_names` adds
  // those that its files give.
  TargetChoice(std::span<const BuildTarget> targets, const std::string& name, const Strings& declared_names,
               const Strings& all_names, bool prefers_shared);

  // No test helper, no bundled library, and one of each pair of static and shared twins.
  [[nodiscard]] const std::vector<const BuildTarget*>& libraries() const noexcept { return libraries_; }
  // The library that is named like the package, if there is one. It is the default target by itself.
  [[nodiscard]] const BuildTarget* namesake() const noexcept { return namesake_; }
  // That, or else all those libraries, of which at most one has a main().
  [[nodiscard]] std::vector<const BuildTarget*> default_targets() const;

 private:
  void find_namesake(const Strings& names);
  void drop_helpers(const Strings& names);
  void drop_twins(bool prefers_shared);

  std::span<const BuildTarget> targets_;
  std::vector<const BuildTarget*> libraries_;
  const BuildTarget* namesake_ = nullptr;
};

}  // namespace stax
