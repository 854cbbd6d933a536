#pragma once

#include <optional>
#include <string>

#include "project/build.h"

// `.stax/last-build` lets a build with nothing to do stop before it parses anything. It holds what such a build
// reports, and the facts on which that rests.
namespace stax {

struct IdleBuild {
  Strings warnings;
  std::size_t packages = 0;
  std::string json;
};

// What the build would report, if it is certain to have nothing to do.
[[nodiscard]] std::optional<IdleBuild> recall_build(const Context& context, const fs::path& manifest,
                                                    const BuildRequest& request);

// Follows a finished build_project. It leaves the record alone at any doubt, and never fails.
void remember_build(const Project& project, const BuildRequest& request, const Build& build);

}  // namespace stax
