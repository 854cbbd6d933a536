#pragma once

#include "project/resolution.h"

namespace stax {

// Copies every package of a graph into an OCI layout, with all its platforms and signatures, and its digests
// unchanged. What the store has is not downloaded again. Returns how many packages it has copied.
std::size_t vendor(Project& project, const Graph& graph, const fs::path& folder);

// Uploads the sources of git and archive packages that the build cache lacks, if this run pushes to one.
void push_sources(Project& project, const Graph& graph);

}  // namespace stax
