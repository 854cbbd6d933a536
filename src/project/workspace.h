#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/inputs.h"
#include "model/package.h"

namespace stax {

struct Member {
  std::string name;  // its own, else its folder's
  std::string key;   // in the lock
  Package package;

  [[nodiscard]] const Manifest& manifest() const noexcept { return package.manifest(); }
};

// A root package and the members that its `workspace` globs match. A project on its own is a workspace without any.
class Workspace {
 public:
  // That of the nearest ancestor whose globs match this package, else the package's own.
  [[nodiscard]] static Workspace around(const Package& package, const Inputs& inputs = {});

  // It has an implied entry for each member, and an implied override that takes the member's repository from disk.
  [[nodiscard]] const Package& root() const noexcept { return root_; }
  [[nodiscard]] const Manifest& manifest() const noexcept { return root_.manifest(); }
  // In the order of the globs, and by path within each.
  [[nodiscard]] const std::vector<Member>& members() const noexcept { return members_; }

  // By its name, or by its folder as seen from the working folder or from the root.
  [[nodiscard]] const Member& member(const std::string& name_or_path) const;
  // The member that a declaration in `folder` means, if it means one.
  [[nodiscard]] const Member* member_meant_by(const Source& source, const fs::path& folder) const;
  [[nodiscard]] std::vector<const Member*> dependencies_of(const Member& member) const;
  // Each after the members that it needs. It asks no registry.
  [[nodiscard]] std::vector<const Member*> in_dependency_order() const;

  // The member's `registry`, else the root's.
  [[nodiscard]] const std::string& registry_of(const Member& member) const noexcept;
  // Throws unless the root has a `workspace` key.
  void require_declared() const;

 private:
  Workspace(Package root, Inputs inputs);
  void add_member(const std::string& path, const WorkspaceGlob& glob);
  [[nodiscard]] const Member* member_in(const fs::path& folder) const;
  void collect_dependencies(const Package& package, std::vector<fs::path>& seen,
                            std::vector<const Member*>& found) const;

  Inputs inputs_;
  Package root_;
  std::vector<Member> members_;
  // Places in `members_`.
  std::map<std::string, std::size_t> by_name_;
  std::map<std::string, std::size_t> by_folder_;
  std::map<std::string, Source> replacements_;  // by origin: that of the first override
};

}  // namespace stax
