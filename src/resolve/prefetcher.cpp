#include "resolve/prefetcher.h"

#include <stax/error.h>

#include <algorithm>
#include <utility>

#include "resolve/graph_limits.h"

namespace stax {
namespace {

// False if it fails. The walk reports what went wrong, with the path that led there.
template <typename Step>
bool ignoring_errors(const Step& step) {
  try {
    step();
    return true;
  } catch (const Error&) {
    return false;
  }
}

// With no more than it takes to fetch it: a reference may have a range, which cannot stand beside a digest.
Source as_locked(const Source& source, const LockEntry& entry) {
  return match<Source>(
      source,
      [&](const Reference& reference) { return Reference{.repository = reference.repository, .digest = entry.digest}; },
      [](const LocalPath& local) { return local; },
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

void Prefetcher::from_root() {
  ignoring_errors([&] { queue_entries({.package = &root_}, PlatformCondition::everywhere()); });
  descend();
}

void Prefetcher::from(std::span<const Entry* const> entries) {
  for (const Entry* entry : entries)
    next_.push_back({entry, {.package = &root_}, entry->source, PlatformCondition::everywhere().through(*entry)});
  descend();
}

// All the requests of a level start before one is waited for, unless the level is wider than any graph may be.
void Prefetcher::descend() {
  for (std::size_t depth = 1; depth <= kMaxLevel && !next_.empty(); ++depth) {
    std::vector<PendingEntry> level = std::exchange(next_, {});
    for (std::span rest(level); !rest.empty() && seen_.size() + failures_ <= kMaxCandidates;) {
      const std::span wave = rest.first(std::min(rest.size(), kMaxPackages));
      rest = rest.subspan(wave.size());
      for (PendingEntry& pending : wave) ignoring_errors([&] { announce(pending); });
      for (const PendingEntry& pending : wave) failures_ += ignoring_errors([&] { enter(pending); }) ? 0U : 1U;
    }
  }
  next_.clear();
}

void Prefetcher::queue_entries(const Place& place, const PlatformCondition& condition) {
  for (const Variant& variant : place.package->variants) {
    for (const Entry& entry : variant.manifest.entries) {
      Source declared = place.locate(entry);
      if (entry.peer || pins_.is_known_absent(entry, declared)) continue;
      pins_.expect(declared);
      next_.push_back({&entry, place, std::move(declared), condition.through(entry, variant.platform)});
    }
  }
}

void Prefetcher::announce(PendingEntry& pending) {
  Decision decision = pins_.decide(*pending.entry, pending.declared, pending.condition);
  if (has_range(decision.source) || (options_.locked_only && !decision.is_locked)) return;
  if (!is_local(decision.source)) source_.expect(decision.source);
  if (decision.is_locked) announce_locked(lock_key(pending.declared), 1);
  pending.decision = std::move(decision);
}

void Prefetcher::enter(const PendingEntry& pending) {
  if (!pending.decision) return;
  const Place place = load(*pending.entry, *pending.decision, pending.declarer, root_, source_);
  if (seen_.insert(place.package).second) queue_entries(place, pending.condition);
}

void Prefetcher::announce_locked(const std::string& key, std::size_t depth) {
  const LockEntry* entry = pins_.locked(key);
  if (depth > kMaxLevel || entry == nullptr || !entry->digest || !announced_.insert(key).second) return;
  const auto declared = source_of_key(key);
  if (!declared) return;
  // An override that has changed since the lock was written may have done so because the old source is gone.
  const Override* rule = pins_.override_of(*declared);
  if (entry->overridden_to != (rule != nullptr ? lock_key(rule->replacement) : "")) return;
  const Source& source = rule != nullptr ? rule->replacement : *declared;
  if (const LocalPath* local = as_local(source)) {
    ignoring_errors([&] { announce_locked_below(*local, depth); });
  } else if (!options_.refreshes(origin_of(source))) {
    source_.expect(as_locked(source, *entry));
    for (const std::string& dependency : entry->dependencies) announce_locked(dependency, depth + 1);
  }
}

// A local package may have been edited since it was locked, so its manifest says what it declares.
void Prefetcher::announce_locked_below(const LocalPath& local, std::size_t depth) {
  const Place place{.package = &source_.local(root_.folder / local.path), .source = local};
  for (const Entry& entry : place.package->manifest().entries) {
    if (!entry.peer) announce_locked(lock_key(place.locate(entry)), depth + 1);
  }
}

}  // namespace stax
