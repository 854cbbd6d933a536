#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "audit/upstream.h"
#include "base/reporter.h"
#include "resolve/package_source.h"

// A lock is keyed by declarations, so a raised tag takes one key out and puts another in. People think in packages.
namespace stax {

// One version of a package that a lock holds.
struct LockedVersion {
  std::string name;
  Source source;               // pinned
  std::string version;         // empty if it has none
  std::string pin;             // its commit, else its digest
  std::string repository;      // where its code is kept, if that is known
  std::set<std::string> keys;  // those of the lock that lead to it
  Upstream upstream;

  [[nodiscard]] bool is_same_as(const LockedVersion& other) const {
    return pin == other.pin && version == other.version;
  }
};

// The version that a tag or label stands for, after any prefix.
[[nodiscard]] std::optional<Version> version_in_label(const std::string& label);

// An added package has no `from`, and a removed one no `to`.
struct Move {
  const LockedVersion* from = nullptr;
  const LockedVersion* to = nullptr;
};

// A graph may hold several versions of one package. Each side has them all, the lowest first.
struct PackageChange {
  std::string name;
  std::vector<LockedVersion> before;
  std::vector<LockedVersion> after;

  // They point into this object.
  [[nodiscard]] std::vector<Move> moves() const;
};

// By name, and without folders and provided libraries, which have no pin. `graph` tells what the project calls the
// packages. An old version may be gone from its host, so what cannot be fetched is only a warning.
[[nodiscard]] std::vector<PackageChange> package_changes(const Lock& before, const Lock& after, const Graph& graph,
                                                         PackageSource& source, Reporter& reporter);

}  // namespace stax
