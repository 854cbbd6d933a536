#pragma once

#include <set>
#include <string>

#include "project/project.h"

// The two steps that Bazel's repository rules run. Each fills the folder of one repository.
namespace stax {

struct HubRequest {
  std::string name;  // of the repository
  fs::path manifest;
  fs::path lock;
  fs::path out;
};

// Checks the lock and writes the hub, from metadata alone. Returns the files, besides the manifest and the lock, that
// the hub depends on; some may not exist yet.
std::set<fs::path> write_bazel_hub(const Context& context, const HubRequest& request);

struct PackageRequest {
  fs::path hub;        // its folder
  fs::path blueprint;  // a file that holds the repository's attribute
  fs::path out;
};

// Fetches one package, and gives its repository the files and a BUILD file.
void write_bazel_package(const Context& context, const PackageRequest& request);

}  // namespace stax
