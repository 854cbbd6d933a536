#include "publish/layer_writer.h"

namespace stax {

LayerWriter::LayerWriter(fs::path file, LayerFormat format)
    : path_(std::move(file)),
      format_(format),
      file_(FileHandle::open(path_, OpenMode::truncate)),
      compressor_(make_compressor(format.compression, [this](std::string_view compressed) { save(compressed); })) {}

void LayerWriter::write(std::string_view tar) {
  if (format_.hash_tar) tar_hash_.update(tar);
  compressor_->write(tar);
}

PackedLayer LayerWriter::finish() {
  compressor_->finish();
  const std::string_view type = format_.compression == Compression::zstd ? media_type::kTarZstd : media_type::kTarGzip;
  return {.descriptor = {.media_type = std::string(type), .digest = hash_.finish(), .size = size_},
          .tar_digest = format_.hash_tar ? std::optional(tar_hash_.finish()) : std::nullopt};
}

void LayerWriter::save(std::string_view compressed) {
  hash_.update(compressed);
  file_.write_all(compressed, path_);
  size_ += compressed.size();
}

}  // namespace stax
