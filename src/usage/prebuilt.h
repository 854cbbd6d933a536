#pragma once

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
  Strings implementation;  // the files of a result that are no part of its interface
  Digest key;
  std::string stable_name;    // what the results above it call it, whatever its version
  std::string debug_name;     // what their debug information calls its root
  std::string configuration;  // of the project, such as Debug
  BuildVariant variant;       // see variant_of
  bool is_linkable = true;    // not if it is sealed, or for another platform than its user
};

using PrebuiltPackages = std::span<const PrebuiltPackage* const>;

}  // namespace stax
