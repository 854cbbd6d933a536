#include "buildfiles/option_effects.h"

#include <algorithm>

#include "buildfiles/default_target.h"
#include "buildfiles/extras.h"

namespace stax {
namespace {

std::vector<BuildLookup> added_requirements(const ProjectReading& on, const ProjectReading& off) {
  // A search without REQUIRED is often followed by an error of the project's own.
  const bool checks_itself = on.fatal_errors > off.fatal_errors;
  std::vector<BuildLookup> added;
  for (const BuildLookup& lookup : on.project.lookups) {
    const bool is_made_anyway = std::ranges::any_of(off.project.lookups, [&](const BuildLookup& other) {
      return other.kind == lookup.kind && other.name == lookup.name && (other.required || !lookup.required);
    });
    if (!is_made_anyway && (lookup.required || checks_itself)) added.push_back(lookup);
  }
  return added;
}

bool settings_differ(const ProjectReading& on, const ProjectReading& off, bool with_flags) {
  return std::ranges::any_of(off.settings, [&](const auto& named) {
    const auto other = on.settings.find(named.first);
    const bool is_configured_file = named.first.starts_with('/');
    if (other == on.settings.end() || (is_configured_file && on.documents > off.documents)) return false;
    const LibrarySettings& without = named.second;
    const LibrarySettings& with = other->second;
    return with_flags ? with != without : with.structure != without.structure || with.sources != without.sources;
  });
}

}  // namespace

bool changes_a_library(const ProjectReading& on, const ProjectReading& off) {
  const bool adds_tests = on.tests > off.tests;
  if (adds_tests && std::ranges::any_of(added_requirements(on, off), &BuildLookup::required)) return false;
  return settings_differ(on, off, !adds_tests);
}

std::optional<OptionalPart> optional_part(const std::string& option, const ProjectReading& on,
                                          const ProjectReading& off) {
  OptionalPart part{.option = option, .requirements = added_requirements(on, off)};
  // What the package fetches for itself is never missing.
  std::erase_if(part.requirements,
                [](const BuildLookup& lookup) { return lookup.kind == BuildLookup::Kind::fetch_content; });
  if (part.requirements.empty() || settings_differ(on, off, true) ||
      std::ranges::none_of(off.project.targets, &CMakeTarget::is_library))
    return std::nullopt;

  std::vector<const CMakeTarget*> libraries;
  std::set<const CMakeTarget*> linked_by_programs;
  for (const CMakeTarget& target : on.project.targets) {
    if (std::ranges::count(off.project.targets, target.name, &CMakeTarget::name) > 0) continue;
    if (target.type != CMakeTarget::Type::program) {
      libraries.push_back(&target);
      continue;
    }
    part.programs.push_back(target.name);
    part.is_for_users =
        part.is_for_users || target.installed || !names_an_extra(target.name + '/' + target.folder, {on.project.name});
    for (const CMakeTarget* linked : linked_by(target, on.project.targets)) linked_by_programs.insert(linked);
  }
  const auto only_serves_programs = [&](const CMakeTarget* library) {
    return !library->installed && library->aliases.empty() && linked_by_programs.contains(library);
  };
  // Without a program, the option more likely chooses where a dependency comes from.
  if (part.programs.empty() || !std::ranges::all_of(libraries, only_serves_programs)) return std::nullopt;
  return part;
}

}  // namespace stax
