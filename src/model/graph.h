#pragma once

#include <stax/lock.h>

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/package.h"
#include "model/platform_condition.h"

namespace stax {

using NodeId = std::size_t;

// A declaration, and the package that it came to mean.
struct Edge {
  const Entry* entry = nullptr;
  std::size_t variant = 0;    // which build of the declaring package has it
  std::string key;            // in the lock
  std::string alias;          // what the declaring package calls it
  std::string tag;            // the tag in force, if there is one
  std::string overridden_to;  // the key of what a written override put in its place
  NodeId to = 0;
};

struct Node {
  std::string name;    // in this project
  std::string origin;  // its repository or folder; the versions of one package share it
  Source source;       // pinned; a path is relative to the lock
  const Package* package = nullptr;
  Digest digest;
  std::string key;    // of its first declaration, the root's before any other
  std::string tag;    // likewise
  std::string label;  // likewise
  std::vector<Edge> edges;
  PlatformCondition condition;
  bool direct = false;

  // Its own version, else its label, else its tag.
  [[nodiscard]] std::string version(std::size_t variant = 0) const {
    const std::string& own = package->variants.at(variant).manifest.version;
    if (!own.empty()) return own;
    return label.empty() ? tag : label;
  }
};

// The result of resolution, for all platforms at once. It points into the root's manifest and into the packages of
// the source that it was resolved from, which must outlive it.
struct Graph {
  std::vector<Node> nodes;  // each once, after its dependencies
  std::vector<Edge> roots;
  Lock lock;
  std::vector<std::string> warnings;
  std::vector<std::pair<std::string, std::string>> floating;  // lock keys, each with a warning
  // Declarations that the lock had to decide and did not. If there are any, the rest is unfinished.
  std::map<std::string, LockEntry> unlocked;
  std::map<std::string, std::string> reasons_to_move;  // by lock key: why its locked version could not stay
  bool by_level = false;
};

}  // namespace stax
