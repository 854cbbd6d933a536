#pragma once

#include <set>
#include <string>

#include "project/project.h"

namespace stax {

struct PackageRequest {
  fs::path plan;  // a file of the hub
  fs::path workspace;
  fs::path out;
};

// The step that a package's repository rule runs. It fetches the package, gives the repository its files and its rules,
// and returns its bazel_watches.
std::set<std::string> write_bazel_package(const Context& context, const PackageRequest& request);

}  // namespace stax
