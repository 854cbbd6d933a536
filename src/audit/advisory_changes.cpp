#include "audit/advisory_changes.h"

#include <algorithm>
#include <iterator>

#include "audit/audit.h"
#include "audit/osv_folder.h"

namespace stax {
namespace {

// Takes the first `count` off the lookups, as one.
AdvisoryLookup take_lookups(std::span<const AdvisoryLookup>& lookups, std::size_t count) {
  AdvisoryLookup all;
  for (const AdvisoryLookup& lookup : lookups.first(count)) {
    std::ranges::copy(lookup.advisories, std::back_inserter(all.advisories));
    if (all.gap.empty()) all.gap = lookup.gap;
  }
  lookups = lookups.subspan(count);
  return all;
}

bool has_flaw(const AdvisoryLookup& lookup, const Advisory& flaw) {
  return std::ranges::any_of(lookup.advisories, [&](const Advisory& known) { return are_one_flaw(known, flaw); });
}

// That no record matches a version says nothing if the version is not covered.
AdvisoryChanges compare_lookups(const AdvisoryLookup& before, const AdvisoryLookup& after) {
  AdvisoryChanges changes{.gap = after.gap};
  for (const Advisory& flaw : distinct_flaws(before.advisories)) {
    if (!has_flaw(after, flaw)) (after.gap.empty() ? changes.ended : changes.undecided).push_back(flaw);
  }
  for (const Advisory& flaw : distinct_flaws(after.advisories))
    (before.gap.empty() && !has_flaw(before, flaw) ? changes.brought_in : changes.open).push_back(flaw);
  return changes;
}

}  // namespace

std::vector<AdvisoryChanges> advisory_changes(std::span<const PackageChange> changes, const fs::path& database) {
  std::vector<Upstream> upstreams;
  for (const PackageChange& change : changes) {
    std::ranges::transform(change.before, std::back_inserter(upstreams), &LockedVersion::upstream);
    std::ranges::transform(change.after, std::back_inserter(upstreams), &LockedVersion::upstream);
  }
  const std::vector<AdvisoryLookup> lookups = search_osv_folder(database, upstreams);
  std::span<const AdvisoryLookup> rest = lookups;
  std::vector<AdvisoryChanges> all;
  for (const PackageChange& change : changes) {
    const AdvisoryLookup before = take_lookups(rest, change.before.size());
    all.push_back(compare_lookups(before, take_lookups(rest, change.after.size())));
  }
  return all;
}

}  // namespace stax
