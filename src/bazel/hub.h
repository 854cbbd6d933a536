#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/inputs.h"
#include "bazel/platforms.h"
#include "bazel/repositories.h"

namespace stax {

// A package's build for this machine.
struct LockedPackage {
  PackagePlan plan;
  std::string repository;
  bool has_one_build = false;  // for all platforms
};

// The hub, as the step for one package's repository reads it.
class HubView {
 public:
  // `plan` is the hub's file about that repository.
  HubView(const fs::path& plan, const fs::path& workspace, const Inputs& inputs);

  [[nodiscard]] const std::string& name() const noexcept { return name_; }  // without its '@'
  [[nodiscard]] const std::string& own_repository() const noexcept { return own_repository_; }
  [[nodiscard]] const fs::path& manifest() const noexcept { return manifest_; }
  [[nodiscard]] bool has_old_platforms() const noexcept { return has_old_platforms_; }
  [[nodiscard]] PackagePlan own_plan() const;
  // A repository that asks for these is fetched again whenever one of them changes.
  [[nodiscard]] const std::vector<LockedPackage>& packages() const;
  // Has the repository fetched again whenever the hub is, and gives the command for that.
  [[nodiscard]] const std::string& retry_with_hub() const;
  // Has the repository fetched again whenever a rule or a key of `trust` changes.
  void depend_on_trust() const;

 private:
  [[nodiscard]] PackagePlan located(PackagePlan plan) const;

  fs::path folder_;
  Inputs inputs_;
  std::string own_repository_;
  std::string name_;
  fs::path manifest_;
  std::string refetch_command_;
  bool has_old_platforms_ = false;
  std::map<std::string, std::string> declared_at_;  // by package name
  mutable std::optional<std::vector<LockedPackage>> packages_;
};

// The packages of one of BazelPlatforms' cases.
struct HubCase {
  std::vector<PackagePlan> packages;
  std::map<std::string, std::string> unavailable;  // why, by package name
};

// Writes the hub: a folder of aliases for each package, and a plan for each repository.
class HubWriter {
 public:
  struct Place {
    std::string name;
    fs::path folder;
    fs::path manifest;
    fs::path lock;
    fs::path workspace;  // may be empty
    fs::path helper;
    int bazel_version = 0;   // its first number, or 0 if that is not known
    bool is_module = false;  // under Bzlmod
  };

  // Writes what the hub has whatever the state of the lock: the list of repositories, and //:refresh_lock.
  HubWriter(Place place, const Lock& lock);

  void write_packages(const BazelPlatforms& platforms, const std::vector<HubCase>& cases) const;
  void write_trust(const std::string& fingerprint) const;
  // Makes the use of any of these packages fail with the reason.
  void write_refusals(const Strings& names, const std::string& reason) const;

 private:
  void write(const fs::path& path, std::string_view content, unsigned mode = 0666) const;
  void write_refresh_script() const;
  void write_runtime() const;
  void write_package_list(const HubCase& host, const std::set<std::string>& with_one_build) const;
  void write_origin(const std::map<std::string, std::string>& declared_at) const;
  [[nodiscard]] fs::path portable(const fs::path& path) const;

  Place place_;
  BazelRepositories repositories_;
};

// How users and other packages name a target.
[[nodiscard]] std::string hub_label(std::string_view hub, std::string_view package, std::string_view target);
// Of one of the .bzl files that the hub has for the packages.
[[nodiscard]] std::string runtime_label(std::string_view hub, std::string_view file);

}  // namespace stax
