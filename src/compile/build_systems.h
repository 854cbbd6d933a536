#pragma once

#include "compile/package_build.h"

// Each runs a package's own build, leaves the files in its prefix, and describes them in its result.
namespace stax {

void build_with_cmake(PackageBuild& build);
void build_targets(PackageBuild& build);
void build_with_meson(PackageBuild& build);
void build_with_configure(PackageBuild& build);
void build_with_make(PackageBuild& build);

}  // namespace stax
