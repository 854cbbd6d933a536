#include "project/resolution.h"

#include <fmt/core.h>

#include "base/text.h"
#include "format/lock_file.h"
#include "resolve/resolver.h"

namespace stax {
namespace {

constexpr std::size_t kReasonsShown = 20;

LockRepair repair_allowed(const LockOptions& options) {
  if (options.refresh_all) return LockRepair::rewrite;
  return options.frozen == false || options.refreshes() ? LockRepair::merge : LockRepair::none;
}

using OriginsByName = std::multimap<std::string, std::string>;

// From the declarations and the lock alone, so that a name can be refreshed while the graph does not resolve.
OriginsByName origins_by_name(const Project& project, const Lock& lock) {
  OriginsByName origins;
  for (const Entry& entry : project.manifest().entries) {
    if (const auto* reference = std::get_if<Reference>(&entry.source)) {
      origins.emplace(written_name(entry), reference->repository.str());
    }
  }
  const OriginsByName direct = origins;
  for (const auto& [key, entry] : lock.packages) {
    if (is_path(key)) continue;
    const Repository repository = Reference::parse(key).repository;
    origins.emplace(repository.str(), repository.str());
    if (!direct.contains(repository.last_segment())) origins.emplace(repository.last_segment(), repository.str());
  }
  return origins;
}

std::set<std::string> origins_to_refresh(Project& project, const Lock& lock, const Strings& names) {
  if (names.empty()) return {};
  OriginsByName known;
  try {
    const Graph graph = resolve(project.root(), lock, project.source());
    for (const Node& node : graph.nodes) known.emplace(node.name, node.origin);
  } catch (const Error&) {
    // The refresh may be what mends it.
  }
  const OriginsByName written = origins_by_name(project, lock);

  std::set<std::string> origins;
  for (const std::string& name : names) {
    const auto [first, last] = (known.contains(name) ? known : written).equal_range(name);
    for (auto match = first; match != last; ++match) origins.insert(match->second);
    if (first != last) continue;
    Strings all;
    for (const auto& [candidate, origin] : known.empty() ? written : known) all.push_back(candidate);
    throw unknown_name("package", name, all);
  }
  return origins;
}

Error stale_lock(const Resolution& resolution, const LockOptions& options) {
  std::string cause = fmt::format("{} is stale, and frozen", resolution.lock_file.string());
  const auto& changes = resolution.changes;
  for (std::size_t i = 0; i < std::min(changes.size(), kReasonsShown); ++i) cause += "\n  " + changes[i].as_due();
  if (changes.size() > kReasonsShown) cause += fmt::format("\n  and {} more", changes.size() - kReasonsShown);
  return {ErrorKind::unresolvable, cause, fmt::format("run `{}`, and commit the lock", options.update_command)};
}

}  // namespace

void Resolution::save_lock() const {
  if (lock_is_due) replace_file(lock_file, graph.lock.str());
}

Resolution resolve_project(Project& project, const LockOptions& options) {
  Resolution resolution{.lock_file = options.file.empty() ? project.lock_file() : options.file};
  const auto stored = read_lock(resolution.lock_file, repair_allowed(options));
  const bool in_ci = project.context().environment.get("CI") == "true";
  const bool frozen = options.frozen.value_or(in_ci && stored && !options.refreshes());
  if (frozen && !stored) {
    throw Error(ErrorKind::unresolvable, fmt::format("{} is missing, and frozen", resolution.lock_file.string()),
                fmt::format("run `{}`, and commit the lock", options.update_command));
  }

  const Lock none;
  const Lock& lock = stored ? stored->lock : none;
  resolution.graph = resolve(project.root(), lock, project.source(),
                             {.locked_only = frozen,
                              .refresh_all = options.refresh_all,
                              .refresh = origins_to_refresh(project, lock, options.refresh)});
  resolution.frozen = frozen;
  resolution.changes = lock_changes(lock, resolution.graph.lock);
  resolution.lock_is_due = !stored || stored->repaired || lock != resolution.graph.lock;
  if (frozen && resolution.lock_is_due) throw stale_lock(resolution, options);
  for (const std::string& warning : resolution.graph.warnings) project.context().reporter.warning(warning);
  return resolution;
}

}  // namespace stax
