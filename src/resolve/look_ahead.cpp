#include "resolve/look_ahead.h"

#include <stax/error.h>

#include <utility>

#include "resolve/graph_limits.h"

namespace stax {
namespace {

// The walk reports what goes wrong, with the path that led there.
template <typename Step>
void ignoring_errors(const Step& step) {
  try {
    step();
  } catch (const Error&) {
    // See above.
  }
}

Source as_locked(const Source& source, const LockEntry& entry) {
  if (const auto* reference = std::get_if<Reference>(&source))
    return Reference{.repository = reference->repository, .digest = entry.digest};
  GitSource git = std::get<GitSource>(source);
  git.commit = entry.commit;
  return git;
}

}  // namespace

void LookAhead::from_root() {
  ignoring_errors([&] { sight_entries({.package = &root_}, Reach::everywhere()); });
  descend();
}

void LookAhead::from(std::span<const Entry* const> entries) {
  for (const Entry* entry : entries)
    next_.push_back({entry, {.package = &root_}, entry->source, Reach::everywhere().through(*entry)});
  descend();
}

// Each pass over a level starts all its requests before the next pass waits for one.
void LookAhead::descend() {
  for (std::size_t depth = 1; depth <= kMaxLevel && !next_.empty() && seen_.size() <= kMaxCandidates; ++depth) {
    std::vector<Sighting> level = std::exchange(next_, {});
    for (Sighting& sighting : level) ignoring_errors([&] { announce(sighting); });
    for (const Sighting& sighting : level) ignoring_errors([&] { enter(sighting); });
  }
  next_.clear();
}

void LookAhead::sight_entries(const Place& place, const Reach& reach) {
  for (const Variant& variant : place.package->variants) {
    for (const Entry& entry : variant.manifest.entries) {
      Source declared = place.locate(entry);
      if (entry.peer || pins_.is_known_absent(entry, declared)) continue;
      pins_.expect(declared);
      next_.push_back({&entry, place, std::move(declared), reach.through(entry, variant.platform)});
    }
  }
}

void LookAhead::announce(Sighting& sighting) {
  Decision decision = pins_.decide(*sighting.entry, sighting.declared, sighting.reach);
  if (has_range(decision.source) || (options_.locked_only && !decision.is_locked)) return;
  if (!std::holds_alternative<LocalPath>(decision.source)) source_.expect(decision.source);
  if (decision.is_locked) announce_locked(lock_key(sighting.declared), 1);
  sighting.decision = std::move(decision);
}

void LookAhead::enter(const Sighting& sighting) {
  if (!sighting.decision) return;
  const Place place = load(*sighting.entry, *sighting.decision, sighting.declarer, root_, source_);
  if (seen_.insert(place.package).second) sight_entries(place, sighting.reach);
}

void LookAhead::announce_locked(const std::string& key, std::size_t depth) {
  const LockEntry* entry = pins_.locked(key);
  if (depth > kMaxLevel || entry == nullptr || !entry->digest || !announced_.insert(key).second) return;
  const auto declared = source_of_key(key);
  if (!declared) return;
  // An override that has changed since the lock was written may have done so because the old source is gone.
  const Override* rule = pins_.override_of(*declared);
  if (entry->overridden_to != (rule != nullptr ? lock_key(rule->replacement) : "")) return;
  const Source& source = rule != nullptr ? rule->replacement : *declared;
  if (const auto* local = std::get_if<LocalPath>(&source)) {
    ignoring_errors([&] { announce_locked_below(*local, depth); });
  } else if (!options_.refreshes(origin_of(source))) {
    source_.expect(as_locked(source, *entry));
    for (const std::string& dependency : entry->dependencies) announce_locked(dependency, depth + 1);
  }
}

// A local package may have been edited since it was locked, so its manifest says what it declares.
void LookAhead::announce_locked_below(const LocalPath& local, std::size_t depth) {
  const Place place{.package = &source_.local(root_.folder / local.path), .source = local};
  for (const Entry& entry : place.package->variants.front().manifest.entries) {
    if (!entry.peer) announce_locked(lock_key(place.locate(entry)), depth + 1);
  }
}

}  // namespace stax
