#pragma once

#include <map>
#include <set>
#include <string>

#include "bazel/hub.h"
#include "project/project.h"

// The step that the hub's repository rule runs. It fills that folder, and returns its bazel_watches.
namespace stax {

struct HubRequest {
  HubWriter::Place place;
  std::multimap<std::string, fs::path> other_modules;  // their manifests, by module name
};

// From metadata alone. If the lock is stale, the hub is written all the same, with packages that say so when they
// are used: it has to offer the target that repairs the lock.
std::set<std::string> write_bazel_hub(Context context, const HubRequest& request);

// The one that names the repositories, and so with the local overrides. Empty if it cannot be read, which the hub will
// report.
[[nodiscard]] Lock lock_for_bazel(const Context& context, const HubWriter::Place& place);

}  // namespace stax
