#pragma once

#include <memory>
#include <string_view>

#include "base/stream.h"
#include "store/peeked_stream.h"

namespace stax {

// Undoes gzip, zstd, xz or bzip2, and passes anything else on. The first bytes decide, since media types are often
// wrong. It undoes only one: a decoder that reads another's output could be kept busy for ever, and yield nothing.
class InflatedStream final : public ByteStream {
 public:
  explicit InflatedStream(ByteStream& source);

  std::string_view next() override { return decoded_ ? decoded_->next() : source_.next(); }

 private:
  PeekedStream source_;
  std::unique_ptr<ByteStream> decoded_;
};

}  // namespace stax
