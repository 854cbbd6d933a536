#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

namespace stax {

// One compression format. Its input may be several members or frames, one after another.
class Decoder {
 public:
  struct Step {
    std::size_t consumed = 0;
    std::size_t produced = 0;
    bool complete = false;  // a member has ended, and all of it has been produced
  };

  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  // Both buffers are smaller than 4 GiB.
  [[nodiscard]] virtual Step decode(std::string_view input, std::span<char> output) = 0;
};

// On ISA-L, or on zlib in a build without it.
[[nodiscard]] std::unique_ptr<Decoder> make_gzip_decoder();

}  // namespace stax
