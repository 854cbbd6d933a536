#pragma once

#include <stax/error.h>

#include <string>
#include <string_view>
#include <vector>

#include "base/json.h"
#include "model/descriptor.h"

namespace stax {

// The pieces that OCI's documents are made of. In all of them null counts as left out, which is how Go writes it.
// `where` names the piece in an error, as in "layers[2] of manifest sha256:…".

[[nodiscard]] Error malformed_document(std::string_view where, std::string_view reason);

// Empty if it is left out.
[[nodiscard]] std::string text_member(const Json& object, std::string_view key, std::string_view where);

[[nodiscard]] Annotations read_annotations(const Json& object, std::string_view where);
[[nodiscard]] Descriptor read_descriptor(const Json& object, std::string_view where);
// Leaves out what is malformed, for lists to which anyone may have added.
[[nodiscard]] std::vector<Descriptor> read_sound_descriptors(const Json& list);
[[nodiscard]] Json write_descriptor(const Descriptor& descriptor);

}  // namespace stax
