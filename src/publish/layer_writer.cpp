#include "publish/layer_writer.h"

#include <fcntl.h>
#define ZLIB_CONST
#include <zlib.h>

namespace stax {
namespace {

// Fixed, because they decide every package's digest.
constexpr int kGzipLevel = 6;
constexpr int kGzipWindowBits = 15 + 16;
constexpr int kGzipMemoryLevel = 8;

void end_gzip(z_stream* stream) {
  const std::unique_ptr<z_stream> owned(stream);
  deflateEnd(stream);
}

}  // namespace

LayerWriter::LayerWriter(fs::path file)
    : path_(std::move(file)),
      file_(FileHandle::open(path_, O_WRONLY | O_CREAT | O_TRUNC)),
      buffer_(std::size_t{128} << 10U),
      gzip_(std::make_unique<z_stream>().release(), end_gzip) {
  if (deflateInit2(gzip_.get(), kGzipLevel, Z_DEFLATED, kGzipWindowBits, kGzipMemoryLevel, Z_DEFAULT_STRATEGY) !=
      Z_OK) {
    throw Error(ErrorKind::local_io, "zlib cannot start compressing");
  }
}

void LayerWriter::write(std::string_view tar) { deflate(tar, Z_NO_FLUSH); }

Descriptor LayerWriter::finish() {
  deflate({}, Z_FINISH);
  return {.media_type = std::string(media_type::kTarGzip), .digest = hash_.finish(), .size = size_};
}

void LayerWriter::deflate(std::string_view tar, int flush) {
  gzip_->next_in = reinterpret_cast<const Bytef*>(tar.data());
  gzip_->avail_in = static_cast<uInt>(tar.size());
  do {
    gzip_->next_out = reinterpret_cast<Bytef*>(buffer_.data());
    gzip_->avail_out = static_cast<uInt>(buffer_.size());
    if (::deflate(gzip_.get(), flush) == Z_STREAM_ERROR) throw Error(ErrorKind::local_io, "zlib cannot compress");
    const std::string_view compressed(buffer_.data(), buffer_.size() - gzip_->avail_out);
    hash_.update(compressed);
    file_.write_all(compressed, path_);
    size_ += compressed.size();
  } while (gzip_->avail_out == 0);
}

}  // namespace stax
