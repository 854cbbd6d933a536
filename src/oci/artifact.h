#pragma once

#include <string_view>

#include "oci/image.h"
#include "oci/registry.h"

namespace stax {

inline constexpr std::string_view kEmptyMediaType = "application/vnd.oci.empty.v1+json";

// Uploads a few bytes, and gives their descriptor.
Descriptor put_bytes(Registry& registry, const Repository& repository, std::string_view media_type,
                     const std::string& bytes);

// Tags an image that has no config. Its layers must be there already. Without any, it gets the empty one.
void put_artifact(Registry& registry, const Repository& repository, const Tag& tag, std::string_view type,
                  std::vector<Descriptor> layers, Annotations annotations);

}  // namespace stax
