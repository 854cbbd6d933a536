#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "base/stream.h"

namespace stax {

// Shows how a stream starts, and then delivers all of it.
class PeekedStream final : public ByteStream {
 public:
  PeekedStream(ByteStream& source, std::size_t count) : source_(source) {
    while (head_.size() < count && !source_ended_) {
      const std::string_view piece = source_.next();
      head_ += piece;
      source_ended_ = piece.empty();
    }
  }

  // At least `count` bytes, unless the stream is shorter.
  [[nodiscard]] const std::string& head() const noexcept { return head_; }

  std::string_view next() override {
    if (!std::exchange(head_delivered_, true)) return head_;
    return source_ended_ ? std::string_view() : source_.next();
  }

 private:
  ByteStream& source_;
  std::string head_;
  bool head_delivered_ = false;
  bool source_ended_ = false;
};

}  // namespace stax
