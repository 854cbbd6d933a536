#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "base/file.h"
#include "base/sha256.h"
#include "model/descriptor.h"

struct z_stream_s;

namespace stax {

// Compresses a tar into a file, and hashes the result on its way there.
class LayerWriter {
 public:
  explicit LayerWriter(fs::path file);

  void write(std::string_view tar);
  [[nodiscard]] Descriptor finish();

 private:
  void deflate(std::string_view tar, int flush);

  fs::path path_;
  FileHandle file_;
  Sha256 hash_;
  std::uint64_t size_ = 0;
  std::vector<char> buffer_;
  std::unique_ptr<z_stream_s, void (*)(z_stream_s*)> gzip_;
};

}  // namespace stax
