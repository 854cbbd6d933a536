#pragma once

#include <optional>
#include <string>

#include "model/declarations.h"

namespace stax {

// Tells which declarations keep a package from a version. It asks no server.
class Holds {
 public:
  Holds(const Graph& graph, const Manifest& root) : graph_(graph), root_(root), declarations_(graph) {}

  // "log 1.0.0 needs fmt ^10", for each declaration that does not admit the tag.
  [[nodiscard]] Strings against(NodeId id, const std::string& tag) const;

  struct Ceiling {
    std::string version;  // the next patch, minor or major version: the lowest of them that is not admitted
    Strings reasons;
  };
  // Nothing if no declaration is a range, or if none sets a limit.
  [[nodiscard]] std::optional<Ceiling> ceiling_of(NodeId id) const;

 private:
  [[nodiscard]] const Source& asked_by(const Declaration& declaration) const;

  const Graph& graph_;
  const Manifest& root_;
  Declarations declarations_;
};

}  // namespace stax
