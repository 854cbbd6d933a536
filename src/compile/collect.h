#pragma once

#include <string>

#include "compile/package_build.h"

// Brings into the result what a package's users need, and its install rules leave out. Results are relative to the
// result.
namespace stax {

// For a file or folder of the copied sources or of the binary folder.
[[nodiscard]] std::string collect_file(const PackageBuild& build, const fs::path& path);
[[nodiscard]] std::string collect_headers(const PackageBuild& build, const fs::path& folder);
// One header. If it has been installed, users must get that same copy.
[[nodiscard]] std::string collect_header(const PackageBuild& build, const fs::path& file);
// A library or an object that users link.
[[nodiscard]] std::string collect_linked_file(const PackageBuild& build, const fs::path& file);
// The libraries that lie in a folder. Empty if there is none.
[[nodiscard]] std::string collect_libraries(const PackageBuild& build, const fs::path& folder);
// For a package that does not say where its headers are.
[[nodiscard]] Strings collect_likely_headers(const PackageBuild& build, const Strings& folders_in_use);
// Into `folder` of the result. A thin archive becomes a whole one.
[[nodiscard]] std::string collect_binary(PackageBuild& build, const fs::path& file, const std::string& folder);
// Its `tools`, and what its `env` names.
void collect_described_files(const PackageBuild& build);

// Lets the linker find the component's library by each of its link names.
void add_link_names(const PackageBuild& build, Component& component);

// The headers that are installed.
[[nodiscard]] Strings installed_headers(const PackageBuild& build);

}  // namespace stax
