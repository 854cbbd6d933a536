#pragma once

#include <stax/digest.h>

#include <filesystem>
#include <string>
#include <vector>

namespace stax {

struct PlannedPackage {
  std::string name;
  std::string ref;  // its key in the lock
  std::string version;
  Digest digest;
  std::filesystem::path path;
  std::vector<std::string> dependencies;  // names
};

// What a build provides: each package once, after its dependencies.
struct Plan {
  std::vector<PlannedPackage> packages;
};

}  // namespace stax
