#pragma once

#include <map>
#include <set>
#include <string>

#include "bazel/hub.h"
#include "project/project.h"

// The steps that Bazel's repository rules run. Each fills the folder of one repository, and returns its
// bazel_watches.
namespace stax {

struct HubRequest {
  HubWriter::Place place;
  std::multimap<std::string, fs::path> other_modules;  // their manifests, by module name
};

// From metadata alone. If the lock is stale, the hub is written all the same, with packages that say so when they
// are used: it has to offer the target that repairs the lock.
std::set<std::string> write_bazel_hub(Context context, const HubRequest& request);

// An empty lock if it cannot be read, which the hub will report.
[[nodiscard]] Lock lock_for_bazel(const fs::path& file, const Inputs& inputs = {});

struct PackageRequest {
  fs::path plan;  // a file of the hub
  fs::path workspace;
  fs::path out;
};

// Fetches one package, and gives its repository the files and a BUILD file.
std::set<std::string> write_bazel_package(const Context& context, const PackageRequest& request);

}  // namespace stax
