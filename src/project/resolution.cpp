#include "project/resolution.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/temporary.h"
#include "base/text.h"
#include "format/lock_file.h"
#include "project/local_overrides.h"
#include "project/provided.h"
#include "project/signatures.h"
#include "resolve/outdated.h"
#include "resolve/requirement.h"
#include "store/gc_roots.h"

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
    origins.emplace(written_name(entry), origin_of(entry.source));
  }
  const OriginsByName direct = origins;
  for (const auto& [key, entry] : lock.packages) {
    const std::string origin = origin_of_key(key);
    const std::string name = fs::path(origin).filename();
    origins.emplace(origin, origin);
    if (!direct.contains(name)) origins.emplace(name, origin);
  }
  return origins;
}

std::set<std::string> origins_to_refresh(Project& project, const Lock& lock, const Strings& names) {
  if (names.empty()) return {};
  OriginsByName known;
  try {
    const Graph graph = resolve(project.root(), lock, project.source());
    for (const Node& node : graph.nodes) {
      known.emplace(node.name, node.origin);
      known.emplace(node.name, origin_of_key(node.key));
    }
  } catch (const Error&) {
    // The refresh may be what repairs it.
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

// The declarations that the lock could not decide come first: the other changes may just follow from them.
std::vector<LockChange> unlocked_changes(const Lock& lock, const Resolution& resolution) {
  std::vector<LockChange> changes;
  const auto& unlocked = resolution.graph.unlocked;
  for (const auto& [key, entry] : unlocked) {
    const auto before = lock.packages.find(key);
    changes.push_back({key, before == lock.packages.end() ? std::nullopt : std::optional(before->second), entry});
  }
  std::ranges::copy_if(resolution.changes, std::back_inserter(changes),
                       [&](const LockChange& change) { return !unlocked.contains(change.key); });
  return changes;
}

Error stale_lock(const Resolution& resolution, const LockOptions& options) {
  std::string cause = fmt::format("{} is stale, and frozen", resolution.lock_file.string());
  const auto& changes = resolution.changes;
  for (std::size_t i = 0; i < std::min(changes.size(), kReasonsShown); ++i) cause += "\n  " + changes[i].as_due();
  if (changes.empty()) cause += "\n  the members of the workspace have changed";
  if (changes.size() > kReasonsShown) cause += fmt::format("\n  and {} more", changes.size() - kReasonsShown);
  return {ErrorKind::unresolvable, cause, fmt::format("run `{}`, and commit the lock", options.update_command)};
}

fs::path lock_file_of(const Project& project, const LockOptions& options) {
  if (options.file.empty()) return project.lock_file();
  if (project.is_member() && project.context().inputs().real_path(options.file).parent_path() == project.folder()) {
    throw Error(ErrorKind::invalid_input,
                fmt::format("{} is a member of a workspace, and has no lock of its own", project.folder().string()),
                fmt::format("name {} as the lock", project.lock_file().string()));
  }
  return options.file;
}

// Locks the list of members, and warns of what they declare in vain.
void note_members(const Workspace& workspace, Graph& graph) {
  for (const Member& member : workspace.members()) {
    graph.lock.workspace_members.push_back(member.key);
    for (const Override& rule : member.manifest().overrides) {
      graph.warnings.push_back(fmt::format("{}: a member's override does not count; move it to {}", rule.where.str(),
                                           workspace.manifest().file.string()));
    }
    for (const TrustRule& rule : member.manifest().trust) {
      graph.warnings.push_back(fmt::format("{}: a member's rule of `trust` does not count; move it to {}",
                                           rule.where.str(), workspace.manifest().file.string()));
    }
    for (const Entry& entry : member.manifest().entries) {
      if (!has_range(entry.source) && !version_of(entry.source, tag_of(entry.source))) continue;
      const Member* other = workspace.member_meant_by(entry.source, member.package.folder);
      if (other == nullptr || other->manifest().version.empty() || admits(entry.source, other->manifest().version)) {
        continue;
      }
      graph.warnings.push_back(fmt::format("{}: {} is taken from {}, which is at version {}", entry.where.str(),
                                           lock_key(entry.source), other->key, other->manifest().version));
    }
  }
  std::ranges::sort(graph.lock.workspace_members);
}

// Services set it to true, True, 1 or their own name.
bool is_in_ci(const Environment& environment) {
  const std::string value = to_lower(trim(environment.get("CI").value_or("false")));
  return std::ranges::count(Strings{"", "false", "0", "no", "off"}, value) == 0;
}

void resolve_as_declared(Project& project, const LockOptions& options, const std::optional<StoredLock>& stored,
                         Resolution& resolution) {
  if (resolution.frozen && !stored) {
    throw Error(ErrorKind::unresolvable, fmt::format("{} is missing, and frozen", resolution.lock_file.string()),
                fmt::format("run `{}`, and commit the lock", options.update_command));
  }
  const Lock none;
  const Lock& lock = stored ? stored->lock : none;
  resolution.graph = resolve(project.root(), lock, project.source(),
                             {.locked_only = resolution.frozen,
                              .refresh_all = options.refresh_all,
                              .refresh = origins_to_refresh(project, lock, options.refresh),
                              .trial = options.trial,
                              .strict_peers = options.strict_peers,
                              .merge_duplicates = options.merge_duplicates});
  note_members(project.workspace(), resolution.graph);
  resolution.changes = lock_changes(lock, resolution.graph);
  resolution.lock_is_due =
      options.trial == Trial::none && (!stored || stored->repaired || lock != resolution.graph.lock);
  if (!resolution.graph.unlocked.empty()) resolution.changes = unlocked_changes(lock, resolution);
  if (resolution.frozen && (resolution.lock_is_due || !resolution.changes.empty()))
    throw stale_lock(resolution, options);
}

// The lock stays the one that the project has without them.
void resolve_with_local_overrides(Project& project, const LockOptions& options, const std::optional<StoredLock>& stored,
                                  Resolution& resolution) {
  Reporter& reporter = project.context().reporter;
  reporter.warning(describe_local_overrides(resolution.local_overrides));
  Lock lock = stored ? stored->lock : Lock{};
  try {
    resolve_as_declared(project, options, stored, resolution);
    lock = std::move(resolution.graph.lock);
  } catch (const Error& error) {
    // The folder may hold a version that is not published yet.
    if (resolution.frozen || error.kind() == ErrorKind::invalid_input || error.kind() == ErrorKind::integrity) throw;
    reporter.warning("the lock stays as it is, since the project does not resolve without them: " + error.cause());
  }
  resolution.graph = resolve(
      project.root(), lock, project.source(),
      {.trial = options.trial, .strict_peers = options.strict_peers, .local_overrides = resolution.local_overrides});
  resolution.lock_without_overrides = std::move(lock);
}

// It asks for nothing of the packages that the machine supplies, since a packager's build may have no network.
void resolve_with_provided(Project& project, const LockOptions& options, const Lock& lock, Resolution& resolution) {
  resolution.graph = resolve(project.root(), lock, project.source(),
                             {.strict_peers = options.strict_peers, .local_overrides = resolution.local_overrides});
  resolution.lock_without_overrides = lock;
  for (const auto& [key, entry] : resolution.graph.lock.packages) {
    if (resolution.frozen && !lock.packages.contains(key)) resolution.changes.push_back({.key = key, .after = entry});
  }
  if (!resolution.changes.empty()) throw stale_lock(resolution, options);
}

void report(Project& project, const LockOptions& options, const Resolution& resolution) {
  Reporter& reporter = project.context().reporter;
  std::set<std::string_view> moved;
  for (const LockChange& change : resolution.changes) {
    if (change.after && (!change.before || change.before->digest != change.after->digest)) moved.insert(change.key);
  }
  for (const auto& [key, warning] : resolution.graph.floating) {
    if (options.reports_floating || moved.contains(key)) reporter.warning(warning);
  }
  for (const std::string& warning : resolution.graph.warnings) reporter.warning(warning);
  const bool can_ask = !project.context().settings.offline || project.layout();
  if (!options.reports_yanks || !can_ask) return;
  for (const std::string& warning : warnings_of_yanks(resolution.graph, project.source())) reporter.warning(warning);
}

}  // namespace

Resolution Resolution::seen_from(NodeId package) const {
  return {.graph = rooted_at(graph, package),
          .changes = changes,
          .lock_file = lock_file,
          .frozen = frozen,
          .lock_is_due = lock_is_due,
          .local_overrides = local_overrides,
          .lock_without_overrides = lock_without_overrides};
}

void Resolution::report_forced_moves(Reporter& reporter) const {
  for (const LockChange& change : changes) {
    if (change.before && change.after && !change.reason.empty()) reporter.status(change.as_done());
  }
}

void Resolution::save_lock() const {
  if (lock_is_due) replace_file(lock_file, lock().str());
}

Resolution resolve_workspace(Project& project, const LockOptions& options) {
  const StoreLease lease(project.store());
  const fs::path lock_file = lock_file_of(project, options);
  const auto stored = options.trial != Trial::none
                          ? std::nullopt
                          : read_lock(lock_file, repair_allowed(options), project.context().inputs());
  const bool in_ci = is_in_ci(project.context().environment);
  const bool frozen = options.frozen.value_or(in_ci && stored && !options.refreshes());
  const Lock none;
  std::vector<Override> local;
  if (options.local_overrides != LocalOverrides::ignored)
    local = read_local_overrides(project, stored ? stored->lock : none);
  if (!local.empty() && frozen && (in_ci || options.local_overrides == LocalOverrides::unless_frozen)) {
    throw Error(ErrorKind::unresolvable,
                "a frozen run takes only what is locked, but " + describe_local_overrides(local),
                "remove the file, or run with --no-frozen");
  }
  Resolution resolution{.lock_file = lock_file, .frozen = frozen, .local_overrides = std::move(local)};
  if (stored && !options.refresh_all) expect_signatures(project, stored->lock);
  const bool is_about_the_lock =
      options.local_overrides == LocalOverrides::ignored || options.refreshes() || options.trial != Trial::none;
  const std::vector<Override> provided =
      is_about_the_lock ? std::vector<Override>() : provided_overrides(project, stored ? stored->lock : none);
  if (!provided.empty()) {
    resolution.local_overrides.insert(resolution.local_overrides.end(), provided.begin(), provided.end());
    resolve_with_provided(project, options, stored ? stored->lock : none, resolution);
  } else if (resolution.local_overrides.empty()) {
    resolve_as_declared(project, options, stored, resolution);
  } else {
    resolve_with_local_overrides(project, options, stored, resolution);
  }
  verify_packages(project, resolution.graph);
  report(project, options, resolution);
  return resolution;
}

Resolution resolve_project(Project& project, const LockOptions& options) {
  Resolution resolution = resolve_workspace(project, options);
  if (!project.is_member()) return resolution;
  const std::vector<Node>& nodes = resolution.graph.nodes;
  const auto member =
      std::ranges::find_if(nodes, [&](const Node& node) { return node.package->folder == project.folder(); });
  return resolution.seen_from(static_cast<NodeId>(member - nodes.begin()));
}

}  // namespace stax
