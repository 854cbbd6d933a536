#pragma once

#include <memory>

#include "base/stream.h"
#include "model/descriptor.h"

namespace stax {

// Reads all of `source`, and gives the same bytes back only if they are `blob`; else an Error of kind `integrity`.
// A large blob waits in a nameless file in `scratch`.
[[nodiscard]] std::unique_ptr<ByteStream> verified_blob(ByteStream& source, const Descriptor& blob,
                                                        const fs::path& scratch);

}  // namespace stax
