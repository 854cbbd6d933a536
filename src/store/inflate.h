#pragma once

#include <memory>

#include "base/stream.h"

namespace stax {

// Undoes gzip, zstd, xz or bzip2, and passes anything else on. The first bytes decide, since media types are often
// wrong. It undoes up to two, as tools that gzip whatever they push also do so with a tar.xz.
[[nodiscard]] std::unique_ptr<ByteStream> inflated(ByteStream& source);

}  // namespace stax
