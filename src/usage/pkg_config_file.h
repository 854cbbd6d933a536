#pragma once

#include <map>
#include <string>
#include <string_view>

#include "base/file.h"
#include "model/description.h"

namespace stax {

// A .pc file, with its variables expanded.
class PkgConfigFile {
 public:
  // `folder` is where it lies.
  explicit PkgConfigFile(std::string_view text, const std::string& folder = {});

  // Those of a field, and of its `.private` twin.
  [[nodiscard]] Strings words(std::string_view field) const;
  [[nodiscard]] Strings required_modules() const;
  // As they are written.
  [[nodiscard]] const std::string& variable_lines() const noexcept { return variable_lines_; }

 private:
  std::map<std::string, std::string> variables_;
  std::map<std::string, std::string> fields_;
  std::string variable_lines_;
};

[[nodiscard]] std::string pkg_config_word(std::string_view path);

// The text of an installed .pc file, with the prefix that it was installed under replaced by where it lies now.
[[nodiscard]] std::string relocated_pkg_config(const fs::path& file, std::string_view text);

}  // namespace stax
