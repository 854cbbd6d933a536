#pragma once

#include <optional>
#include <string>

#include "plan/package_files.h"

// Where a source tree keeps things, if not where a build tool looks first.
namespace stax {

// The usual folders for the top CMakeLists.txt of a package that has none at its root, the likeliest first.
[[nodiscard]] Strings find_cmake_folders(const PackageFiles& files, const Strings& package_names);
// Every outermost folder, up to two levels down, that starts a CMake project and belongs to no extra.
[[nodiscard]] Strings find_cmake_projects(const PackageFiles& files, const Strings& package_names);

// A glob that matches some of its C or C++ sources. Empty if it has none but those of tests and examples.
[[nodiscard]] std::string find_sources(const PackageFiles& files);
// This is like find_sources, but looks at any depth.
[[nodiscard]] std::string find_deep_sources(const PackageFiles& files);

// For a package of nothing but headers, and without an include folder: the folder that holds them.
[[nodiscard]] Strings find_loose_headers(const PackageFiles& files);

// A line for its entry that would compile `sources`.
[[nodiscard]] std::string targets_to_start_from(const PackagePlan& package, const PackageFiles& files,
                                                const std::string& sources);

// For a package with `sources` and nothing that stax can build them with: that, and the entry to write.
[[nodiscard]] std::string why_unbuilt(const PackagePlan& package, const PackageFiles& files,
                                      const std::string& sources);

}  // namespace stax
