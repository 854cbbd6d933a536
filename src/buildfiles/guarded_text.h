#pragma once

#include <string>
#include <string_view>

// What an option of Meson or Autoconf guards, as far as the lines that mention it tell.
namespace stax {

// `code` is the text of the meson.build files that are no part of an extra.
[[nodiscard]] bool meson_option_changes_a_library(const std::string& option, std::string_view code);

// `feature` is the name in AC_ARG_ENABLE, and `makefiles` is the text of the Makefile.am files.
[[nodiscard]] bool autoconf_feature_changes_a_library(const std::string& feature, std::string_view configure,
                                                      std::string_view makefiles);

}  // namespace stax
