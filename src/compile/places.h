#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "compile/toolchain.h"

namespace stax {

// The files and folders that lie elsewhere on another machine: the checkout, the sysroot, and what flags and search
// paths name. Keys, records and results have a placeholder for each, such as <sysroot 1>.
class Places {
 public:
  Places() = default;
  explicit Places(const Toolchain& toolchain);

  // The path with a placeholder for its start. One that lies in no such place stays as it is.
  [[nodiscard]] std::string portable(std::string_view path) const;
  // The reverse. A placeholder that this toolchain lacks stays.
  [[nodiscard]] std::string local(std::string_view path) const;
  // Those of the places whose paths the text has.
  [[nodiscard]] Strings placeholders_in(std::string_view text) const;
  // The placeholder that a portable path starts with. Empty if it has none.
  [[nodiscard]] static std::string_view placeholder_of(std::string_view path);

 private:
  struct Place {
    std::string placeholder;
    std::string path;
  };

  void add(std::string placeholder, const fs::path& path);
  void add_numbered(std::string_view kind, const Strings& paths);

  std::vector<Place> places_;
};

}  // namespace stax
