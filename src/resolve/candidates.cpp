#include "resolve/candidates.h"

#include <stax/error.h>

#include <algorithm>

namespace stax {

Candidates::Candidates(const Package& root, const Pins& pins, const LockedPins& locked, PackageSource& source,
                       const ResolveOptions& options)
    : root_(root),
      pins_(pins),
      locked_(locked),
      source_(source),
      options_(options),
      catalog_(source),
      prefetcher_(root, pins, source, options) {
  add({.place = {.package = &root}, .condition = PlatformCondition::everywhere()});
}

std::optional<Decision> Candidates::announce(const Requirement& requirement, const std::optional<Choice>& choice) {
  Decision decision = pins_.decide(*requirement.entry, requirement.declared, requirement.condition, choice);
  if (has_range(decision.source) || (options_.locked_only && !decision.is_locked)) return std::nullopt;
  if (!is_local(decision.source)) source_.expect(decision.source);
  if (decision.is_locked) prefetcher_.announce(lock_key(requirement.declared), requirement.on_host);
  return decision;
}

Candidates::Loaded Candidates::load(const Requirement& requirement, const Decision& decision) try {
  Place place = stax::load(*requirement.entry, decision, requirement.by->place, root_, source_);
  for (auto [known, end] = by_package_.equal_range(place.package); known != end; ++known) {
    const Candidate& candidate = *known->second;
    if (candidate.condition == requirement.condition && candidate.reached_by->origin == requirement.origin)
      return {.candidate = &candidate};
  }
  const Candidate& added = add(
      {.place = std::move(place), .condition = requirement.condition, .tag = decision.tag, .reached_by = &requirement});
  by_package_.emplace(added.place.package, &added);
  return {.candidate = &added};
} catch (const Error& error) {
  return {.is_absent = error.kind() == ErrorKind::absent};
}

const Candidate& Candidates::add(Candidate candidate) {
  candidate.id = candidates_.size();
  Candidate& added = candidates_.emplace_back(std::move(candidate));
  added.requirements.reserve(added.place.package->manifest().entries.size());
  for (const Variant& variant : added.place.package->variants) {
    for (const Entry& entry : variant.manifest.entries) {
      auto requirement = requirement_for(entry, variant, added);
      if (!requirement) continue;
      requirement->id = requirement_count_++;
      const bool takes_tags = requirement->range != nullptr && !entry.peer && !options_.locked_only &&
                              locked_.for_requirement(*requirement) == nullptr &&
                              locked_.tags_of(requirement->origin).empty();
      if (takes_tags) announce_tags(*requirement);
      added.requirements.push_back(std::move(*requirement));
    }
  }
  return added;
}

std::optional<Requirement> Candidates::requirement_for(const Entry& entry, const Variant& variant,
                                                       const Candidate& by) try {
  Requirement requirement{.entry = &entry,
                          .by = &by,
                          .declared = by.place.locate(entry),
                          .source = LocalPath{},
                          .condition = by.condition.through(entry, variant.platform),
                          .priority = by.reached_by != nullptr ? variant.manifest.priority : 0};
  if (!entry.peer && pins_.is_known_absent(entry, requirement.declared)) return std::nullopt;
  const Override* rule = pins_.override_of(requirement.declared);
  const Entry* pin =
      rule == nullptr && !entry.peer ? pins_.root_pin(requirement.declared, requirement.condition) : nullptr;
  requirement.overridden = rule != nullptr;
  requirement.pinned = pin != nullptr;
  requirement.source = pin != nullptr ? pin->source : pins_.after_overrides(requirement.declared);
  requirement.key = lock_key(requirement.source);
  requirement.origin = origin_of(requirement.source);
  requirement.on_host = requirement.condition.only_on_host();

  const Source& source = requirement.source;
  const bool is_lifted = options_.trial == Trial::latest && rule == nullptr && has_tags(source) &&
                         pin_of(source).empty() && (has_range(source) || version_named_by(source));
  if (is_lifted || has_range(source)) requirement.range = &range_for(is_lifted ? "*" : selector_of(source));
  return requirement;
} catch (const Error&) {
  return std::nullopt;
}

const Range& Candidates::range_for(const std::string& selector) {
  const auto known = ranges_.find(selector);
  return (known != ranges_.end() ? known : ranges_.emplace(selector, Range::parse(selector)).first)->second;
}

const std::vector<TaggedVersion>* Candidates::versions(const Requirement& requirement) try {
  return &catalog_.of(requirement.source);
} catch (const Error&) {
  return nullptr;
}

bool Candidates::is_repository_absent(const Requirement& requirement) try {
  static_cast<void>(source_.tags(requirement.source));
  return false;
} catch (const Error& error) {
  return error.kind() == ErrorKind::absent;
}

bool Candidates::is_tag_absent(const Requirement& requirement) {
  const Source& source = requirement.source;
  return has_tags(source) && version_named_by(source) && versions(requirement) != nullptr &&
         std::ranges::count(source_.tags(source), tag_of(source)) == 0;
}

std::string path_to(const Requirement& requirement, const std::function<const Requirement*(const Candidate&)>& way_to) {
  const Requirement* step = &requirement;
  std::string text = lock_key(step->declared);
  while (step->by->reached_by != nullptr) {
    step = way_to(*step->by);
    text.insert(0, lock_key(step->declared) + " -> ");
  }
  return step->entry->where.str() + ": " + text;
}

}  // namespace stax
