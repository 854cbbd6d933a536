#pragma once

#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include "model/version.h"
#include "resolve/package_source.h"

namespace stax {

struct TaggedVersion {
  std::string tag;
  Version version;
  bool yanked = false;
};

// The versions among some tags, lowest first. Of several tags for one version, the fullest spelling stands.
[[nodiscard]] std::vector<TaggedVersion> versions_among(const Strings& tags);

// The highest or lowest that fits and is not yanked; a pre-release only if no stable one fits. Null if none does.
[[nodiscard]] const TaggedVersion* best_version(const std::vector<TaggedVersion>& versions, Policy::Select select,
                                                const std::function<bool(const Version&)>& fits,
                                                bool even_yanked = false);

// Reads each repository's tags once.
class VersionCatalog {
 public:
  explicit VersionCatalog(PackageSource& source) : source_(source) {}

  [[nodiscard]] const std::vector<TaggedVersion>& of(const Source& source);

 private:
  PackageSource& source_;
  std::unordered_map<std::string, std::vector<TaggedVersion>> by_origin_;
};

}  // namespace stax
