#include "publish/compressor.h"

#include <stax/error.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include <vector>

namespace stax {
namespace {

constexpr std::size_t kBufferBytes = std::size_t{128} << 10U;

void expect(bool success) {
  if (!success) throw Error(ErrorKind::local_io, "the compression library failed");
}

class Gzip final : public Compressor {
 public:
  explicit Gzip(Sink sink) : sink_(std::move(sink)) {
    constexpr int kLevel = 6;
    constexpr int kWindowBitsWithGzipHeader = 15 + 16;
    constexpr int kMemoryLevel = 8;
    expect(deflateInit2(&stream_, kLevel, Z_DEFLATED, kWindowBitsWithGzipHeader, kMemoryLevel, Z_DEFAULT_STRATEGY) ==
           Z_OK);
    expect(deflateSetHeader(&stream_, &header_) == Z_OK);
  }
  Gzip(const Gzip&) = delete;
  Gzip& operator=(const Gzip&) = delete;
  ~Gzip() override { deflateEnd(&stream_); }

  void write(std::string_view bytes) override { compress(bytes, Z_NO_FLUSH); }
  void finish() override { compress({}, Z_FINISH); }

 private:
  void compress(std::string_view bytes, int flush) {
    stream_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream_.avail_in = static_cast<uInt>(bytes.size());
    do {
      stream_.next_out = reinterpret_cast<Bytef*>(buffer_.data());
      stream_.avail_out = static_cast<uInt>(buffer_.size());
      expect(deflate(&stream_, flush) != Z_STREAM_ERROR);
      sink_({buffer_.data(), buffer_.size() - stream_.avail_out});
    } while (stream_.avail_out == 0);
  }

  Sink sink_;
  z_stream stream_{};
  gz_header header_{.os = 3};  // Unix, since the digest must not depend on the system that packs
  std::vector<char> buffer_ = std::vector<char>(kBufferBytes);
};

class Zstd final : public Compressor {
 public:
  explicit Zstd(Sink sink) : sink_(std::move(sink)) {
    constexpr int kLevel = 9;
    expect(context_ && ZSTD_isError(ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_compressionLevel, kLevel)) == 0);
  }

  void write(std::string_view bytes) override {
    for (ZSTD_inBuffer input{bytes.data(), bytes.size(), 0}; input.pos < input.size;) step(input, ZSTD_e_continue);
  }

  void finish() override {
    ZSTD_inBuffer nothing{};
    while (step(nothing, ZSTD_e_end) > 0) {
    }
  }

 private:
  // Returns how much is still to be flushed.
  std::size_t step(ZSTD_inBuffer& input, ZSTD_EndDirective directive) {
    ZSTD_outBuffer output{buffer_.data(), buffer_.size(), 0};
    const std::size_t pending = ZSTD_compressStream2(context_.get(), &output, &input, directive);
    expect(ZSTD_isError(pending) == 0);
    sink_({buffer_.data(), output.pos});
    return pending;
  }

  Sink sink_;
  std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
  std::vector<char> buffer_ = std::vector<char>(kBufferBytes);
};

}  // namespace

std::unique_ptr<Compressor> make_compressor(Compression compression, Compressor::Sink sink) {
  if (compression == Compression::zstd) return std::make_unique<Zstd>(std::move(sink));
  return std::make_unique<Gzip>(std::move(sink));
}

}  // namespace stax
