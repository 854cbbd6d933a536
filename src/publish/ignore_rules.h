#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stax {

// The patterns of a .staxignore, which read like those of a .gitignore.
class IgnoreRules {
 public:
  // `file` is for error messages.
  IgnoreRules(const std::string& bytes, const std::string& file);

  // `path` is relative to the package's root. Whoever walks the tree does not enter an ignored folder.
  // Nothing if no pattern matches it.
  [[nodiscard]] std::optional<bool> ignores(std::string_view path, bool is_folder) const;
  [[nodiscard]] bool keeps_any() const { return std::ranges::any_of(rules_, &Rule::keeps); }

 private:
  struct Rule {
    std::string glob;
    bool keeps = false;
    bool folders_only = false;
  };

  void add(std::string_view pattern);

  std::vector<Rule> rules_;
};

}  // namespace stax
