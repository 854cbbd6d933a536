#pragma once

#include <optional>
#include <string>
#include <vector>

#include "inspect/package_contents.h"
#include "project/project.h"

namespace stax {

// What stax concludes from a package's files, for people to read.
struct Inspection {
  std::string kind;
  Strings build_files;
  Strings names;
  Strings targets;  // its libraries
  Strings programs;
  Strings default_targets;
  Strings looks_for;
  std::vector<BuildLookup> lookups;  // those for libraries, each with its meaning
  Strings needs;                     // in this project
  std::vector<CMakeOption> options;
  Strings downloads;
  std::string problem;
};

// Of a package by itself, with the entry's keys. It fetches the files. Nothing if it has no build for this machine.
[[nodiscard]] std::optional<Inspection> inspect_package(Project& project, const Entry& entry, const Package& package);

// Of a package of the project, with its entry's keys, and among the others.
[[nodiscard]] std::optional<Inspection> inspect_package(Project& project, const Graph& graph, const std::string& name);

}  // namespace stax
