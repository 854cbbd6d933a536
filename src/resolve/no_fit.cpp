#include "resolve/no_fit.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::size_t kConstraintsShown = 20;

// The highest of those that satisfy the most declarations.
const TaggedVersion* best_compromise(const std::vector<const Requirement*>& requirements,
                                     const std::vector<TaggedVersion>& versions) {
  const auto merit = [&](const TaggedVersion& one) {
    const auto satisfied = std::ranges::count_if(
        requirements, [&](const Requirement* requirement) { return admits(requirement->source, one.tag); });
    return std::tuple(!one.yanked, satisfied, one.version.prerelease.empty(), one.version);
  };
  return versions.empty() ? nullptr : &*std::ranges::max_element(versions, {}, merit);
}

}  // namespace

std::string RequirementPaths::to(const Requirement& requirement) {
  const std::string key = lock_key(requirement.entry->source);
  const Declarations& declarations = declarations_ ? *declarations_ : declarations_.emplace(graph_);
  if (!requirement.by || declarations.of(*requirement.by).empty())
    return fmt::format("{}: {}", requirement.entry->where.str(), key);
  return fmt::format("{} -> {}", declarations.path(declarations.of(*requirement.by).front()), key);
}

Error no_fit(RequirementPaths& paths, const std::vector<const Requirement*>& requirements,
             const std::vector<TaggedVersion>& versions, bool tied) {
  const std::string origin = origin_of(requirements.front()->source);
  std::string cause =
      fmt::format("no version of {} fits{}", origin, tied ? ", and the declarations tie in priority" : "");
  for (const Requirement* requirement :
       std::span(requirements).first(std::min(requirements.size(), kConstraintsShown))) {
    cause += fmt::format("\n  {} {} {}", selector_of(requirement->source),
                         requirement->overridden ? "by an override, for" : "from", paths.to(*requirement));
  }
  if (requirements.size() > kConstraintsShown)
    cause += fmt::format("\n  and {} more", requirements.size() - kConstraintsShown);
  cause += "\n  " + list_versions(versions);
  const TaggedVersion* compromise = best_compromise(requirements, versions);
  if (compromise == nullptr)
    return {ErrorKind::unresolvable, cause, "name one of its tags instead of a range like ^1.2"};
  return {ErrorKind::unresolvable, cause,
          fmt::format("change a constraint, or choose for everyone with this line in `overrides`:\n      {}: {}",
                      origin, compromise->tag)};
}

}  // namespace stax
