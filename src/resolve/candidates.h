#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "resolve/locked_prefetcher.h"
#include "resolve/version_catalog.h"

namespace stax {

// A package that may end up in the graph, in the builds that one path to it allows.
struct Candidate {
  std::size_t id = 0;  // they are counted from 0
  Place place;
  PlatformCondition condition;
  std::string tag;
  const Requirement* reached_by = nullptr;  // the first that led to it; null for the root
  std::vector<Requirement> requirements;
};

// Reads what versions are chosen from, each thing once. It reports no error: that may go away with the version that
// brought it, and otherwise the walk meets it again, with the path that led there.
class Candidates {
 public:
  Candidates(const Package& root, const Pins& pins, const LockedPins& locked, PackageSource& source,
             const ResolveOptions& options);

  [[nodiscard]] const Candidate& root() const { return candidates_.front(); }
  [[nodiscard]] std::size_t count() const { return candidates_.size(); }
  [[nodiscard]] std::size_t requirement_count() const { return requirement_count_; }

  // Starts to fetch what a requirement becomes. Nothing for a range without a choice, or for what may not be asked.
  std::optional<Decision> announce(const Requirement& requirement, const std::optional<Choice>& choice);
  void announce_tags(const Requirement& requirement) { source_.expect_tags(requirement.source); }

  struct Loaded {
    const Candidate* candidate = nullptr;
    bool is_absent = false;
  };
  [[nodiscard]] Loaded load(const Requirement& requirement, const Decision& decision);

  // Null if the tags cannot be listed.
  [[nodiscard]] const std::vector<TaggedVersion>* versions(const Requirement& requirement);
  // Whether the server says that there is no such repository.
  [[nodiscard]] bool is_repository_absent(const Requirement& requirement);
  // Whether the repository lists its tags, and not the one that is asked for.
  [[nodiscard]] bool is_tag_absent(const Requirement& requirement);
  [[nodiscard]] VersionCatalog& catalog() { return catalog_; }

 private:
  const Candidate& add(Candidate candidate);
  [[nodiscard]] std::optional<Requirement> requirement_for(const Entry& entry, const Variant& variant,
                                                           const Candidate& by);
  [[nodiscard]] const Range& range_for(const std::string& selector);

  const Package& root_;
  const Pins& pins_;
  const LockedPins& locked_;
  PackageSource& source_;
  const ResolveOptions& options_;
  VersionCatalog catalog_;
  LockedPrefetcher prefetcher_;
  std::deque<Candidate> candidates_;
  std::unordered_multimap<const Package*, const Candidate*> by_package_;
  std::unordered_map<std::string, Range> ranges_;
  std::size_t requirement_count_ = 0;
};

// "stax.yaml:3:5: A -> B -> C". `way_to` gives what leads to a declarer, and must end at the root.
[[nodiscard]] std::string path_to(const Requirement& requirement,
                                  const std::function<const Requirement*(const Candidate&)>& way_to);

}  // namespace stax
