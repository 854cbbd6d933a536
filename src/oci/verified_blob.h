#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include "base/stream.h"
#include "model/descriptor.h"

namespace stax {

// Hands `source` to `keep` piece by piece. Ends with an Error of kind `integrity` unless those bytes were `blob`.
void copy_verified(ByteStream& source, const Descriptor& blob, const std::function<void(std::string_view)>& keep);

// Reads all of `source`, and only then gives the verified bytes back. A large blob waits in a nameless file in
// `scratch`.
[[nodiscard]] std::unique_ptr<ByteStream> verified_blob(ByteStream& source, const Descriptor& blob,
                                                        const fs::path& scratch);

}  // namespace stax
