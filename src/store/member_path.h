#pragma once

#include <string>
#include <string_view>

namespace stax {

// A path whose text stays inside a package.
class MemberPath {
 public:
  // Refuses an absolute path other than "/", a "..", and a path that no program could open.
  explicit MemberPath(std::string_view text);

  [[nodiscard]] const std::string& folder() const noexcept { return folder_; }  // "" or "a/b/"
  [[nodiscard]] const std::string& name() const noexcept { return name_; }      // empty for the root

 private:
  std::string folder_;
  std::string name_;
};

}  // namespace stax
