#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/graph.h"
#include "project/lock_changes.h"
#include "project/project.h"
#include "resolve/resolver.h"

namespace stax {

// When those of stax.local.yaml apply. Where they do not, they are an error, unless they are ignored.
enum class LocalOverrides : std::uint8_t {
  unless_frozen,
  unless_in_ci,  // for what is always frozen
  ignored,       // for what is about the lock itself
};

// What a command may do to the lock.
struct LockOptions {
  std::optional<bool> frozen;  // if not given: frozen in CI, when there is a lock, and nothing is refreshed
  bool refresh_all = false;
  Strings refresh;                                        // package names
  std::string update_command = "stax build --no-frozen";  // what a stale lock tells the user to run
  fs::path file;                                          // if it is not beside the manifest
  Trial trial = Trial::none;                              // ignores the lock, and never writes it
  bool strict_peers = false;
  bool merge_duplicates = false;
  LocalOverrides local_overrides = LocalOverrides::unless_frozen;
  bool reports_floating = false;  // also where it is locked already
  bool reports_yanks = false;     // which takes each repository's list of tags

  [[nodiscard]] bool refreshes() const noexcept { return refresh_all || !refresh.empty(); }
};

// A project's graph, and how its lock would have to change. The project must outlive it.
struct Resolution {
  Graph graph;
  std::vector<LockChange> changes;
  fs::path lock_file;
  bool frozen = false;
  bool lock_is_due = false;
  std::vector<Override> local_overrides;  // they are in the graph, and not in the lock file
  std::optional<Lock> lock_without_overrides;

  // What the lock file is to hold.
  [[nodiscard]] const Lock& lock() const { return lock_without_overrides ? *lock_without_overrides : graph.lock; }

  // With only what this package needs in its graph.
  [[nodiscard]] Resolution seen_from(NodeId package) const;
  // Each locked version that could not stay, and why.
  void report_forced_moves(Reporter& reporter) const;
  void save_lock() const;
};

// Reads the lock, resolves, and reports the warnings. It writes nothing in the project.
[[nodiscard]] Resolution resolve_workspace(Project& project, const LockOptions& options);
// That, and in a member the graph then holds only what the member needs.
[[nodiscard]] Resolution resolve_project(Project& project, const LockOptions& options);

}  // namespace stax
