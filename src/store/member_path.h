#pragma once

#include <string>
#include <string_view>

namespace stax {

// A path whose text stays inside a package.
class MemberPath {
 public:
  // Refuses an absolute path, a "..", and a path that no program could open on this system.
  explicit MemberPath(std::string_view text);

  [[nodiscard]] const std::string& folder() const noexcept { return folder_; }  // "" or "a/b/"
  [[nodiscard]] const std::string& name() const noexcept { return name_; }      // empty for the root

 private:
  std::string folder_;
  std::string name_;
};

// Throws if Windows would take this name for a path, a stream, a device or another name, or cannot hold it.
void refuse_name_unfit_for_windows(std::string_view name);

}  // namespace stax
