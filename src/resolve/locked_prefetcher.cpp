#include "resolve/locked_prefetcher.h"

#include <stax/error.h>

#include "resolve/graph_limits.h"

namespace stax {
namespace {

// With no more than it takes to fetch it: a reference may have a range, which cannot stand beside a digest.
Source as_locked(const Source& source, const LockEntry& entry) {
  return match<Source>(
      source,
      [&](const Reference& reference) { return Reference{.repository = reference.repository, .digest = entry.digest}; },
      [](const LocalPath& local) { return local; }, [](const ProvidedSource& provided) { return provided; },
      [&](ArchiveSource archive) {
        archive.digest = entry.digest;
        return archive;
      },
      [&](GitSource git) {
        git.commit = entry.commit;
        return git;
      });
}

}  // namespace

void LockedPrefetcher::announce(const std::string& key, bool on_host, std::size_t depth) {
  const LockEntry* entry = pins_.locked(key, on_host);
  if (depth > kMaxLevel || entry == nullptr || !entry->digest || !announced_.insert(entry).second) return;
  const auto declared = source_of_key(key);
  if (!declared) return;
  // An override that has changed since the lock was written may have done so because the old source is gone.
  const Override* rule = pins_.override_of(*declared);
  if (entry->overridden_to != (rule != nullptr ? lock_key(rule->replacement) : "")) return;
  const Source& source = rule != nullptr ? rule->replacement : *declared;
  if (const LocalPath* local = as_local(source)) {
    announce_below(*local, on_host, depth);
  } else if (!options_.refreshes(origin_of(source))) {
    source_.expect(as_locked(source, *entry));
    for (const std::string& dependency : entry->dependencies) announce(dependency, on_host, depth + 1);
  }
}

// A local package may have been edited since it was locked, so its manifest says what it declares.
void LockedPrefetcher::announce_below(const LocalPath& local, bool on_host, std::size_t depth) try {
  const Place place{.package = &source_.local(root_.folder / local.path), .source = local};
  for (const Entry& entry : place.package->manifest().entries) {
    if (!entry.peer) announce(lock_key(place.locate(entry)), on_host || entry.tool, depth + 1);
  }
} catch (const Error&) {
  return;  // the walk reports it, with the path that led there
}

}  // namespace stax
