#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/stream.h"
#include "store/decoder.h"

namespace stax {

// Shows how a stream starts, and then delivers all of it.
class PeekedStream final : public ByteStream {
 public:
  PeekedStream(ByteStream& source, std::size_t count);

  // At least `count` bytes, unless the stream is shorter.
  [[nodiscard]] const std::string& head() const noexcept { return head_; }
  std::string_view next() override;

 private:
  ByteStream& source_;
  std::string head_;
  bool head_delivered_ = false;
  bool source_ended_ = false;
};

// Undoes gzip or zstd, and passes anything else on. The first bytes decide, since media types are often wrong.
class InflatedStream final : public ByteStream {
 public:
  explicit InflatedStream(ByteStream& source);

  std::string_view next() override;

 private:
  PeekedStream source_;
  std::unique_ptr<Decoder> decoder_;
  std::vector<char> output_;
  std::string_view input_;
  Decoder::Step last_;
};

}  // namespace stax
