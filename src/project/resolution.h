#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/graph.h"
#include "project/lock_changes.h"
#include "project/project.h"
#include "resolve/resolver.h"

namespace stax {

// What a command may do to the lock.
struct LockOptions {
  std::optional<bool> frozen;  // if not given: frozen when CI is "true", there is a lock, and nothing is refreshed
  bool refresh_all = false;
  Strings refresh;                                        // package names
  std::string update_command = "stax build --no-frozen";  // what a stale lock tells the user to run
  fs::path file;                                          // if it is not beside the manifest
  Trial trial = Trial::none;                              // ignores the lock, and never writes it
  bool strict_peers = false;
  bool merge_duplicates = false;

  [[nodiscard]] bool refreshes() const noexcept { return refresh_all || !refresh.empty(); }
};

// A project's graph, and how its lock would have to change. The project must outlive it.
struct Resolution {
  Graph graph;
  std::vector<LockChange> changes;
  fs::path lock_file;
  bool frozen = false;
  bool lock_is_due = false;

  void save_lock() const;
};

// Reads the lock, resolves, and reports the warnings. It writes nothing in the project.
[[nodiscard]] Resolution resolve_workspace(Project& project, const LockOptions& options);
// That, and in a member the graph then holds only what the member needs.
[[nodiscard]] Resolution resolve_project(Project& project, const LockOptions& options);

}  // namespace stax
