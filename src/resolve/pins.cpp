#include "resolve/pins.h"

#include <algorithm>

#include "model/lock_entries.h"

namespace stax {
namespace {

bool versions_disagree(const Reference& pin, const Reference& declared) {
  const bool both_name_one =
      version_of(pin, pin.selector) && (declared.has_range() || version_of(declared, declared.selector));
  return both_name_one && !admits(declared, pin.selector);
}

// The source, if it is of a kind that a digest in the root's packages pins for everyone.
const Reference* pinnable(const Source& source) {
  return match<const Reference*>(
      source, [](const Reference& reference) { return &reference; }, [](const LocalPath&) { return nullptr; },
      [](const GitSource&) { return nullptr; }, [](const ArchiveSource&) { return nullptr; },
      [](const ProvidedSource&) { return nullptr; });
}

}  // namespace

Pins::Pins(const Manifest& root, const Lock& lock, const ResolveOptions& options, const LockedPins& locked)
    : lock_(lock), options_(options), locked_(locked) {
  for (const Override& rule : options.local_overrides) overrides_.emplace(rule.origin, &rule);
  for (const Override& rule : root.overrides) overrides_.emplace(rule.origin, &rule);
  for (const Entry& entry : root.entries) {
    const Reference* reference = pinnable(entry.source);
    if (reference != nullptr && reference->digest && !entry.peer) root_pins_[reference->repository].push_back(&entry);
  }
}

const Override* Pins::override_of(const Source& declared) const {
  const auto found = overrides_.empty() ? overrides_.end() : overrides_.find(origin_of(declared));
  return found == overrides_.end() ? nullptr : found->second;
}

Source Pins::after_overrides(const Source& declared) const {
  const Override* rule = override_of(declared);
  return rule != nullptr ? rule->replacement : declared;
}

const LockEntry* Pins::locked(const std::string& key, bool on_host) const { return find_entry(lock_, key, on_host); }

bool Pins::is_known_absent(const Entry& entry, const Source& declared) const {
  const LockEntry* known = entry.optional ? locked(lock_key(declared)) : nullptr;
  if (known == nullptr || known->digest || options_.refreshes(origin_of(declared))) return false;
  const Override* rule = override_of(declared);
  return known->overridden_to == (rule != nullptr ? lock_key(rule->replacement) : "");
}

Decision Pins::decide(const Entry& entry, const Source& declared, const PlatformCondition& condition,
                      const std::optional<Choice>& choice) const {
  const Override* rule = override_of(declared);
  const Source& asked = rule != nullptr ? rule->replacement : declared;
  Decision decision{.asked = asked, .source = asked, .overridden_by = rule};
  if (rule == nullptr) decision.pinned_by = root_pin(declared, condition);
  const bool on_host = condition.only_on_host();

  if (decision.pinned_by != nullptr) {
    decision.source = decision.pinned_by->source;
    decision.tag = tag_of(decision.source);
    if (has_range(declared)) decision.resolved = decision.tag;
  } else if (!is_local(asked)) {
    decision.tag = choice ? choice->tag : tag_of(asked);
    if (choice) {
      set_pin(decision.source, {choice->digest, choice->commit});
      set_tag(decision.source, choice->tag);
      decision.resolved = choice->resolved();
    }
    if (!has_range(decision.source) && pin_of(decision.source).empty())
      take_locked_or_recorded(entry, declared, on_host, decision);
  }
  decision.is_locked = !lock_.packages.empty() && is_locked(declared, on_host, decision);
  return decision;
}

bool Pins::is_locked(const Source& declared, bool on_host, const Decision& decision) const {
  const LockEntry* known = locked(lock_key(declared), on_host);
  if (known == nullptr || !known->digest) return false;
  const LockEntry now = lock_entry_for(decision);
  // A pin for some platforms leaves the key to the others, and is locked by its own entry.
  if (decision.pinned_by != nullptr && !decision.pinned_by->platforms.empty() && locked(now.pinned_by) != nullptr)
    return true;
  const bool same_reasons =
      known->overridden_to == now.overridden_to && known->pinned_by == now.pinned_by && known->resolved == now.resolved;
  return same_reasons || pin_of(decision.source).matches({known->digest, known->commit});
}

void Pins::take_locked_or_recorded(const Entry& entry, const Source& declared, bool on_host, Decision& decision) const {
  const std::string origin = origin_of(decision.asked);
  const bool overridden = decision.overridden_by != nullptr;
  const LockEntry* known = locked_.for_key(lock_key(decision.asked), overridden ? &declared : nullptr, on_host);
  if (known == nullptr || known->resolved != decision.resolved) known = locked_.for_tag(origin, decision.tag);
  if (known != nullptr) {
    set_pin(decision.source, {known->digest, known->commit});
  } else if (!overridden && decision.resolved.empty() && !options_.refreshes(origin)) {
    set_pin(decision.source, {entry.recorded, entry.recorded_commit});
  }
}

const Entry* Pins::root_pin(const Source& declared, const PlatformCondition& condition) const {
  const Reference* reference = pinnable(declared);
  const auto found = reference != nullptr ? root_pins_.find(reference->repository) : root_pins_.end();
  const auto says_the_same = [&](const Entry* pin) { return pin->source == declared; };
  if (found == root_pins_.end() || std::ranges::any_of(found->second, says_the_same)) return nullptr;
  const Entry* general = nullptr;
  for (const Entry* pin : found->second) {
    if (versions_disagree(*pinnable(pin->source), *reference)) continue;
    if (PlatformCondition::everywhere().through(*pin).meets(condition)) return pin;
    // A pin for the host or for some platforms holds only there. Any other also holds for tools.
    if (general == nullptr && !pin->tool && pin->platforms.empty()) general = pin;
  }
  return general;
}

LockEntry lock_entry_for(const Decision& decision) {
  LockEntry entry{.resolved = decision.resolved};
  if (decision.overridden_by != nullptr) entry.overridden_to = lock_key(decision.overridden_by->replacement);
  if (decision.pinned_by != nullptr) entry.pinned_by = lock_key(decision.pinned_by->source);
  return entry;
}

}  // namespace stax
