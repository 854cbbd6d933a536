#pragma once

#include <optional>
#include <span>
#include <string>

#include "oci/image.h"
#include "store/store.h"

namespace stax {

// The digest, in hex, that the name of a package's folder starts with.
[[nodiscard]] std::string identity_in(const std::string& folder);
[[nodiscard]] bool is_patched(const std::string& folder);
// Whether it is a git package's copy with its tag or its files in Git LFS.
[[nodiscard]] bool is_derived(const std::string& folder);
// Whether it was made from another folder, and so is kept under its own name and not by its digest.
[[nodiscard]] inline bool is_copy(const std::string& folder) { return is_patched(folder) || is_derived(folder); }

// Nothing if the store has no sound manifest or index of this digest.
[[nodiscard]] std::optional<RawManifest> stored_manifest(const Store& store, const std::string& hex);

// Takes items out of the store, in this order and each by one rename: an interruption leaves no half of one.
void evict(const Store& store, std::span<const fs::path> items);

}  // namespace stax
