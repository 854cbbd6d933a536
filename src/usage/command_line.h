#pragma once

#include <vector>

#include "usage/prebuilt.h"

// Flattens components for a tool that knows no targets, such as pkg-config or a bare compiler.
namespace stax {

// It names no component, and its paths are absolute.
struct CommandLine {
  std::vector<CompileItem> compile;
  std::vector<LinkItem> link;
  Languages link_languages;
  Strings lost;  // what one command line cannot say
};

// All that it takes to link the components that `links` name, from sources in each of `languages`. `packages` has their
// packages, and all below those.
[[nodiscard]] CommandLine command_line_for(const std::vector<LinkItem>& links, PrebuiltPackages packages,
                                           const Languages& languages);

}  // namespace stax
