#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "bazel/platforms.h"
#include "bazel/repositories.h"

namespace stax {

// What only this machine's copy of the hub knows. It lies in a file that Bazel does not watch, so that moving the
// checkout or a line of the manifest fetches no package again.
struct HubOrigin {
  std::string name;                                // of the hub, without its '@'
  fs::path manifest;                               // relative to the workspace, where Bazel tells where that is
  std::map<std::string, std::string> declared_at;  // by package name

  [[nodiscard]] static HubOrigin read(const fs::path& hub);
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
  };

  // Writes what the hub has whatever the state of the lock: the list of repositories, and //:refresh_lock.
  HubWriter(Place place, const Lock& lock);

  void write_packages(const BazelPlatforms& platforms, const std::vector<HubCase>& cases) const;
  // Makes the use of any of these packages fail with the reason.
  void write_refusals(const Strings& names, const std::string& reason) const;

 private:
  void write(const fs::path& path, std::string_view content, unsigned mode = 0666) const;
  void write_refresh_script() const;
  [[nodiscard]] fs::path portable(const fs::path& path) const;

  Place place_;
  BazelRepositories repositories_;
};

// How users and other packages name a target.
[[nodiscard]] std::string hub_label(std::string_view hub, std::string_view package, std::string_view target);

}  // namespace stax
