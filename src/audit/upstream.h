#pragma once

#include <compare>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "model/graph.h"

namespace stax {

// A version of the code in some repository.
struct Release {
  std::string repository;  // a URL
  std::string version;

  // The version as it is written, with or without a "v", and 6.0.0 also as 6.0.
  [[nodiscard]] std::vector<std::string> tags() const;
  // As OSV compares tags: by their groups of digits, so that "R_2_5_0" and "openssl-2.5.0" are both 2.5.0.
  [[nodiscard]] bool is_among(const std::set<std::string>& listed) const;

  friend auto operator<=>(const Release&, const Release&) = default;
};

// All that advisories could know a package by.
struct Upstream {
  std::string commit;
  std::set<std::string> repositories;
  std::set<Release> releases;
  std::string gap;  // why some build of the package has no release, if one has none
};

[[nodiscard]] Upstream upstream_of(const Node& node);

// The version in a tag, as people write it: 10.42 for pcre2-10.42, and 2.13.0 for VER-2-13-0. Empty if it has none.
[[nodiscard]] std::string plain_version(std::string_view tag);

// A repository's address as a URL that is fit to pass on: "git@host:path" becomes ssh://host/path, and a login goes.
[[nodiscard]] std::string public_url(std::string_view address);
// The same for every spelling of an address.
[[nodiscard]] std::string repository_identity(std::string_view address);

}  // namespace stax
