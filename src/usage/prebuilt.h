#pragma once

#include <map>
#include <span>
#include <string>

#include "inspect/package_contents.h"

namespace stax {

// A package that has nothing left to compile: it came so, or this is the result of its own build.
struct PrebuiltPackage {
  const PackagePlan* plan = nullptr;
  fs::path root;
  fs::path sources;  // `root`, unless it was compiled
  PackageContents contents;
  Digest key;                 // stands for it and for all that it was made from
  std::string configuration;  // such as Debug
  bool is_linkable = true;    // not if it is sealed, or for another platform than its user
};

using PrebuiltPackages = std::span<const PrebuiltPackage* const>;

struct CompilerFlags {
  Strings compile;
  Strings link;
};

// All that it takes to use these targets of `package`, or with none its default target. `packages` has its
// dependencies.
[[nodiscard]] CompilerFlags flags_for(const PrebuiltPackage& package, const Strings& targets,
                                      PrebuiltPackages packages);

// A .pc file for each name that it answers to, by file name. They may lie anywhere, and need no --static.
[[nodiscard]] std::map<std::string, std::string> pkg_config_files(const PrebuiltPackage& package,
                                                                  PrebuiltPackages packages);

}  // namespace stax
