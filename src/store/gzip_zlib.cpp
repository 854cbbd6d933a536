#define ZLIB_CONST
#include <zlib.h>

#include <new>

#include "store/decoder.h"
#include "store/unusable.h"

namespace stax {
namespace {

class ZlibDecoder final : public Decoder {
 public:
  ZlibDecoder() {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&state_, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  ~ZlibDecoder() override { inflateEnd(&state_); }

  Step decode(std::string_view input, std::span<char> output) override {
    state_.next_in = reinterpret_cast<const Bytef*>(input.data());
    state_.avail_in = static_cast<uInt>(input.size());
    state_.next_out = reinterpret_cast<Bytef*>(output.data());
    state_.avail_out = static_cast<uInt>(output.size());

    const int status = inflate(&state_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_BUF_ERROR && status != Z_STREAM_END) {
      throw unusable_content("the gzip data is damaged");
    }
    const Step step{.consumed = input.size() - state_.avail_in,
                    .produced = output.size() - state_.avail_out,
                    .complete = status == Z_STREAM_END};
    if (step.complete) inflateReset(&state_);
    return step;
  }

 private:
  z_stream state_{};
};

}  // namespace

std::unique_ptr<Decoder> make_gzip_decoder() { return std::make_unique<ZlibDecoder>(); }

}  // namespace stax
