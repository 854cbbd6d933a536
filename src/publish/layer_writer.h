#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "base/file.h"
#include "base/sha256.h"
#include "model/descriptor.h"
#include "publish/compressor.h"

namespace stax {

struct LayerFormat {
  Compression compression = Compression::gzip;
  bool hash_tar = false;  // an image's config names each layer by the digest of its plain tar
};

struct PackedLayer {
  Descriptor descriptor;
  std::optional<Digest> tar_digest;
};

// Compresses a tar into a file, and hashes the result on its way there.
class LayerWriter {
 public:
  LayerWriter(fs::path file, LayerFormat format);

  void write(std::string_view tar);
  [[nodiscard]] PackedLayer finish();

 private:
  void save(std::string_view compressed);

  fs::path path_;
  LayerFormat format_;
  FileHandle file_;
  Sha256 hash_;
  Sha256 tar_hash_;
  std::uint64_t size_ = 0;
  std::unique_ptr<Compressor> compressor_;
};

}  // namespace stax
