#include <isa-l/igzip_lib.h>

#include <cstdint>

#include "store/decoder.h"
#include "store/unusable.h"

namespace stax {
namespace {

class IsalDecoder final : public Decoder {
 public:
  IsalDecoder() { start_member(); }

  Step decode(std::string_view input, std::span<char> output) override {
    state_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(input.data()));
    state_.avail_in = static_cast<std::uint32_t>(input.size());
    state_.next_out = reinterpret_cast<std::uint8_t*>(output.data());
    state_.avail_out = static_cast<std::uint32_t>(output.size());

    // isal_inflate can read the header too, but loses its place in one that spans two pieces of input.
    if (in_header_) in_header_ = checked(isal_read_gzip_header(&state_, &header_)) == ISAL_END_INPUT;
    if (!in_header_) checked(isal_inflate(&state_));

    const Step step{.consumed = input.size() - state_.avail_in,
                    .produced = output.size() - state_.avail_out,
                    .complete = state_.block_state == ISAL_BLOCK_FINISH};
    if (step.complete) start_member();
    return step;
  }

 private:
  static int checked(int status) {
    if (status != ISAL_DECOMP_OK && status != ISAL_END_INPUT) throw unusable_content("the gzip data is damaged");
    return status;
  }

  void start_member() {
    isal_inflate_init(&state_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
    isal_gzip_header_init(&header_);
    in_header_ = true;
  }

  inflate_state state_{};
  isal_gzip_header header_{};
  bool in_header_ = true;
};

}  // namespace

std::unique_ptr<Decoder> make_gzip_decoder() { return std::make_unique<IsalDecoder>(); }

}  // namespace stax
