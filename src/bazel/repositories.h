#pragma once

#include <stax/lock.h>

#include <map>
#include <string>

#include "plan/package_plan.h"

namespace stax {

// The repositories of a lock: one for each build of each package. They follow from the lock alone, so Bazel can
// declare them without a package's metadata.
class BazelRepositories {
 public:
  BazelRepositories(const std::string& hub, const Lock& lock);

  [[nodiscard]] const Strings& fetched() const noexcept { return fetched_; }
  [[nodiscard]] const Strings& local() const noexcept { return local_; }
  [[nodiscard]] const std::string& of(const PackagePlan& package) const;
  // Empty if that key of the lock has several builds, or none.
  [[nodiscard]] std::string only_one_of(const std::string& key) const;

 private:
  Strings fetched_;
  Strings local_;
  std::map<std::string, std::map<Digest, std::string>> by_key_and_build_;
};

}  // namespace stax
