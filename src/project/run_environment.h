#pragma once

#include <optional>
#include <string>
#include <vector>

#include "project/compiling.h"
#include "run/environment.h"

namespace stax {

struct EnvironmentRequest {
  std::string package;  // a name or a reference; empty for the project itself
  bool self = false;
  bool over_global = false;  // with the global installs beneath it
  LockOptions lock;
  Platforms platforms;
  GroupChoice groups;
  std::optional<CMakeSupport> compile;  // set under --compile
};

// The changes to make, in order. It builds the project of `manifest` first, if the request is about that.
[[nodiscard]] std::vector<Assignment> environment_for(const Context& context, const std::optional<fs::path>& manifest,
                                                      const EnvironmentRequest& request);

struct MemberEnvironment {
  std::string name;
  fs::path folder;
  std::vector<Assignment> assignments;
};

// The same for each member of the workspace around `manifest`, in dependency order.
[[nodiscard]] std::vector<MemberEnvironment> environments_of_members(const Context& context, const fs::path& manifest,
                                                                     const EnvironmentRequest& request);

}  // namespace stax
