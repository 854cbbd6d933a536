#pragma once

#include <map>
#include <string>

#include "store/store.h"
#include "usage/prebuilt.h"

namespace stax {

// A build may write into its dependencies, which every later build would see. Read-only folders would stop that, but
// also `rm -rf`, and they do not stop root. So this notes their files before a build, and looks again after it.
class StoreGuard {
 public:
  StoreGuard(const Store& store, PrebuiltPackages dependencies);

  // Removes what has been added. If a file has changed or is gone, it evicts that dependency and throws.
  void restore(const PackagePlan& builder) const;

 private:
  using Times = std::map<fs::path, fs::file_time_type>;

  [[nodiscard]] static Times times_in(const fs::path& root);

  const Store& store_;
  std::map<const PrebuiltPackage*, Times> before_;
};

}  // namespace stax
