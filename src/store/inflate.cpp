#include "store/inflate.h"

#include <zstd.h>

#include <new>

#include "store/unusable.h"

namespace stax {
namespace {

constexpr std::size_t kMagicBytes = 4;
constexpr std::size_t kStepBytes = std::size_t{256} << 10U;

class ZstdDecoder final : public Decoder {
 public:
  ZstdDecoder() {
    if (!context_) throw std::bad_alloc();
  }

  Step decode(std::string_view input, std::span<char> output) override {
    ZSTD_inBuffer from{.src = input.data(), .size = input.size(), .pos = 0};
    ZSTD_outBuffer to{.dst = output.data(), .size = output.size(), .pos = 0};
    const std::size_t status = ZSTD_decompressStream(context_.get(), &to, &from);
    if (ZSTD_isError(status) != 0) {
      throw unusable_content(std::string("cannot read the zstd data: ") + ZSTD_getErrorName(status));
    }
    return {.consumed = from.pos, .produced = to.pos, .complete = status == 0};
  }

 private:
  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

bool starts_skippable_zstd_frame(std::string_view head) {
  return head.size() >= kMagicBytes && (head[0] & 0xf0) == 0x50 && head.substr(1).starts_with("\x2a\x4d\x18");
}

std::unique_ptr<Decoder> decoder_for(std::string_view head) {
  if (head.starts_with("\x1f\x8b\x08")) return make_gzip_decoder();
  if (head.starts_with("\x28\xb5\x2f\xfd") || starts_skippable_zstd_frame(head)) return std::make_unique<ZstdDecoder>();
  return nullptr;
}

}  // namespace

PeekedStream::PeekedStream(ByteStream& source, std::size_t count) : source_(source) {
  while (head_.size() < count && !source_ended_) {
    const std::string_view piece = source_.next();
    head_ += piece;
    source_ended_ = piece.empty();
  }
}

std::string_view PeekedStream::next() {
  if (!std::exchange(head_delivered_, true)) return head_;
  return source_ended_ ? std::string_view() : source_.next();
}

InflatedStream::InflatedStream(ByteStream& source)
    : source_(source, kMagicBytes), decoder_(decoder_for(source_.head())), output_(decoder_ ? kStepBytes : 0) {}

std::string_view InflatedStream::next() {
  if (!decoder_) return source_.next();
  do {
    const bool may_hold_output = last_.produced > 0 && !last_.complete;
    if (input_.empty() && !may_hold_output) {
      input_ = source_.next();
      if (input_.empty() && last_.complete) return {};
      if (input_.empty()) throw unusable_content("the compressed data ends too early");
    }
    last_ = decoder_->decode(input_.substr(0, kStepBytes), output_);
    input_.remove_prefix(last_.consumed);
  } while (last_.produced == 0);
  return {output_.data(), last_.produced};
}

}  // namespace stax
