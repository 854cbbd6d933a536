#include "bazel/repositories.h"

#include <fmt/core.h>

#include <set>

#include "base/text.h"
#include "model/lock_entries.h"

namespace stax {
namespace {

struct LockedBuild {
  std::string key;
  Digest digest;
  std::string identity;  // the same for all keys that lead to it
  std::string name;
  bool local = false;
};

std::vector<LockedBuild> builds_in(const std::string& hub, const Lock& lock) {
  std::vector<LockedBuild> builds;
  for (const auto& [key, entry] : entries_of(lock)) {
    if (!entry.digest) continue;
    const std::string origin = origin_of_key(entry.overridden_to.empty() ? key : entry.overridden_to);
    auto platforms = entry.platforms;
    if (platforms.empty()) platforms.emplace("", *entry.digest);
    for (const auto& [platform, digest] : platforms) {
      // Every Bazel takes letters, digits and '_'.
      std::string name = fmt::format("{}_{}{}{}", hub, origin.substr(origin.find_last_of("/:") + 1),
                                     platform.empty() ? "" : "_", platform);
      for (char& c : name) c = is_alnum(c) ? c : '_';
      builds.push_back(
          {.key = key, .digest = digest, .identity = origin + digest.str(), .name = name, .local = is_path(origin)});
    }
  }
  return builds;
}

}  // namespace

BazelRepositories::BazelRepositories(const std::string& hub, const Lock& lock) {
  const std::vector<LockedBuild> builds = builds_in(hub, lock);
  std::map<std::string, std::set<std::string>> identities_by_name;
  for (const LockedBuild& build : builds) identities_by_name[to_lower(build.name)].insert(build.identity);

  std::map<std::string, std::string> by_identity;
  for (const LockedBuild& build : builds) {
    const bool contested = identities_by_name.at(to_lower(build.name)).size() > 1;
    const auto [named, is_new] = by_identity.emplace(
        build.identity, contested ? fmt::format("{}_{:.8}", build.name, Digest::of(build.identity).hex()) : build.name);
    if (is_new) (build.local ? local_ : fetched_).push_back(named->second);
    by_key_and_build_[build.key].emplace(build.digest, named->second);
  }
}

const std::string& BazelRepositories::of(const PackagePlan& package) const {
  // Only a registry has several builds of one package.
  const auto* published = std::get_if<RegistryContent>(&package.files);
  return by_key_and_build_.at(package.key).at(published != nullptr ? published->content.manifest : package.digest);
}

std::string BazelRepositories::only_one_of(const std::string& key) const {
  const auto builds = by_key_and_build_.find(key);
  return builds != by_key_and_build_.end() && builds->second.size() == 1 ? builds->second.begin()->second : "";
}

}  // namespace stax
