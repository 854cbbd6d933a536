#pragma once

#include "model/package.h"
#include "oci/registry.h"
#include "store/store.h"

namespace stax {

// Reads a package's metadata, for all its platforms: from the store, and from the registry what is not there yet.
// An artifact that stax did not publish is a package with no description and no dependencies.
[[nodiscard]] Package read_registry_package(const Reference& reference, Registry& registry, const Store& store);

// One manifest or index: from the store, else from the registry and into the store.
[[nodiscard]] RawManifest read_manifest_through(const Reference& reference, Registry& registry, const Store& store);

}  // namespace stax
