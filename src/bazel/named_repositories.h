#pragma once

#include <map>
#include <string>

#include "bazel/build_file.h"
#include "bazel/hub.h"

// A project may use a package by its upstream labels, such as @abseil-cpp//absl/strings. The repository of that name
// has only aliases, so that nothing is compiled twice.
namespace stax {

// By the name of each package that the lock or the manifest shows: its repository, or nothing if it has several.
[[nodiscard]] std::map<std::string, std::string> named_repositories(const HubWriter::Place& place, const Lock& lock);

// Those that a MODULE.bazel takes from stax's extension.
[[nodiscard]] Strings imported_repositories(std::string_view module_file);

// The files of the named repository, by path.
[[nodiscard]] std::map<std::string, std::string> alias_files(const PackagePlan& package, const BuildFiles& built,
                                                             const HubView& hub);

}  // namespace stax
