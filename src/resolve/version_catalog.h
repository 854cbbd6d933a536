#pragma once

#include <functional>
#include <optional>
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

// The versions among some tags of the source's repository, lowest first. Of several tags for one version, the plainest
// and then the fullest spelling stands. Beside dotted versions, a long number such as a date is none.
[[nodiscard]] std::vector<TaggedVersion> versions_among(const Source& source, const Strings& tags);

// Git tags may form further series, each with a prefix of its own, as boost-1.85.0 does in a repository named core. No
// range chooses among those. The series of the repository's own versions has the empty prefix.
struct SeriesVersion {
  std::string prefix;
  Version version;
};

[[nodiscard]] std::optional<SeriesVersion> series_version_of(const Source& source, std::string_view tag);
// This is versions_among for any one series.
[[nodiscard]] std::vector<TaggedVersion> versions_in_series(const Source& source, const Strings& tags,
                                                            std::string_view prefix);

// The highest or lowest that fits and is not yanked; a pre-release only if no stable one fits. Null if none does.
[[nodiscard]] const TaggedVersion* best_version(const std::vector<TaggedVersion>& versions, Policy::Select select,
                                                const std::function<bool(const Version&)>& fits,
                                                bool even_yanked = false);

// "it has 1.0, 1.1", for a message.
[[nodiscard]] std::string list_versions(const std::vector<TaggedVersion>& versions, std::string_view subject = "it");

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
