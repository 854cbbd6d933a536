#include "resolve/pins.h"

#include <algorithm>

#include "model/version.h"

namespace stax {
namespace {

bool versions_disagree(const Reference& pin, const Reference& declared) {
  const auto pinned = Version::parse(pin.selector);
  const auto wanted = Version::parse(declared.selector);
  return pinned && wanted && *pinned != *wanted;
}

}  // namespace

Pins::Pins(const Manifest& root, const Lock& lock, const ResolveOptions& options) : lock_(&lock), options_(&options) {
  for (const Override& rule : root.overrides) overrides_.emplace(rule.repository, &rule);
  for (const Entry& entry : root.entries) {
    const auto* reference = std::get_if<Reference>(&entry.source);
    if (reference != nullptr && reference->digest) root_pins_[reference->repository].push_back(&entry);
  }
  for (const auto& [key, entry] : lock.packages) {
    if (!entry.overridden_to.empty() && entry.digest) locked_overrides_.emplace(entry.overridden_to, *entry.digest);
  }
}

Decision Pins::decide(const Entry& entry, const std::string& key, const Reach& reach) const {
  Decision decision{.source = entry.source};
  if (const auto* declared = std::get_if<Reference>(&entry.source)) {
    if (const auto rule = overrides_.find(declared->repository); rule != overrides_.end()) {
      decision.overridden_by = rule->second;
      decision.source = rule->second->replacement;
    } else if (const Entry* pin = root_pin(entry, *declared, reach)) {
      decision.pinned_by = pin;
      decision.source = pin->source;
    }
  }

  if (auto* reference = std::get_if<Reference>(&decision.source)) {
    if (const auto tag = reference->tag()) decision.tag = tag->str();
    if (!reference->digest && !options_->refreshes(reference->repository.str())) {
      const bool overridden = decision.overridden_by != nullptr;
      reference->digest = locked_digest(*reference, overridden);
      if (!reference->digest && !overridden) reference->digest = entry.recorded;
    }
  }

  if (const auto locked = lock_->packages.find(key); locked != lock_->packages.end()) {
    const LockEntry now = lock_entry_for(decision);
    const auto* reference = std::get_if<Reference>(&decision.source);
    const bool same_digest = reference != nullptr && reference->digest && reference->digest == locked->second.digest;
    decision.is_locked =
        same_digest || (locked->second.overridden_to == now.overridden_to && locked->second.pinned_by == now.pinned_by);
  }
  return decision;
}

const Entry* Pins::root_pin(const Entry& entry, const Reference& reference, const Reach& reach) const {
  const auto found = root_pins_.find(reference.repository);
  const auto says_the_same = [&](const Entry* pin) { return pin->source == entry.source; };
  if (found == root_pins_.end() || std::ranges::any_of(found->second, says_the_same)) return nullptr;
  const Entry* general = nullptr;
  for (const Entry* pin : found->second) {
    if (versions_disagree(std::get<Reference>(pin->source), reference)) continue;
    if (Reach::everywhere().through(*pin).meets(reach)) return pin;
    // A pin for the host or for some platforms holds only there. Any other also holds for tools.
    if (general == nullptr && !pin->tool && pin->platforms.empty()) general = pin;
  }
  return general;
}

std::optional<Digest> Pins::locked_digest(const Reference& reference, bool overridden) const {
  if (const auto found = locked_overrides_.find(reference.str()); overridden && found != locked_overrides_.end()) {
    return found->second;
  }
  Strings spellings{reference.str()};
  if (reference.selector.empty()) spellings.push_back(reference.str() + ":latest");
  if (reference.selector == "latest") spellings.push_back(reference.repository.str());
  for (const std::string& key : spellings) {
    const auto found = lock_->packages.find(key);
    if (found == lock_->packages.end()) continue;
    // What an override or a pin decided lasts only as long as that line does.
    if (found->second.overridden_to.empty() && found->second.pinned_by.empty()) return found->second.digest;
  }
  return std::nullopt;
}

LockEntry lock_entry_for(const Decision& decision) {
  LockEntry entry;
  if (decision.overridden_by != nullptr) entry.overridden_to = lock_key(decision.overridden_by->replacement);
  if (decision.pinned_by != nullptr) entry.pinned_by = lock_key(decision.pinned_by->source);
  return entry;
}

}  // namespace stax
