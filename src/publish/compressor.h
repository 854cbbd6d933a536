#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

namespace stax {

enum class Compression : std::uint8_t { gzip, zstd };

class Compressor {
 public:
  using Sink = std::function<void(std::string_view)>;

  virtual ~Compressor() = default;

  virtual void write(std::string_view bytes) = 0;
  virtual void finish() = 0;
};

// Its settings are fixed, because they decide every package's digest.
[[nodiscard]] std::unique_ptr<Compressor> make_compressor(Compression compression, Compressor::Sink sink);

}  // namespace stax
