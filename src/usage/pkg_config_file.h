#pragma once

#include <map>
#include <string>
#include <string_view>

#include "base/environment.h"
#include "model/description.h"

namespace stax {

// A .pc file, with its variables expanded.
class PkgConfigFile {
 public:
  // `folder` is where it lies.
  explicit PkgConfigFile(std::string_view text, const std::string& folder = {});

  // Those of a field, and of its `.private` twin.
  [[nodiscard]] Strings words(std::string_view field) const;
  [[nodiscard]] Strings public_words(std::string_view field) const;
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

// The text of a .pc file, with `root` before each absolute path.
[[nodiscard]] std::string with_paths_below(const std::string& root, std::string_view text);

inline constexpr const char* kPkgConfigSysroot = "PKG_CONFIG_SYSROOT_DIR";

// pkg-config puts its sysroot before every path. So if it has one, the paths in the .pc files among these get a start
// that leads back up to the root. They stay right without it.
void lead_out_of_sysroot(GeneratedFiles& files, const Environment& environment);

}  // namespace stax
