#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "base/sha256.h"
#include "base/stream.h"
#include "base/temporary.h"
#include "model/descriptor.h"

namespace stax {

inline constexpr unsigned kBlobMode = 0444;

// A layer's bytes, checked as they go by. A wrong size or digest is an `integrity` error.
class BlobStream final : public ByteStream {
 public:
  // Reads the blob that is stored at `path`.
  BlobStream(const Descriptor& layer, fs::path path);
  // Reads `source` and saves it in `staging`. It moves to `path` once it has proved right.
  BlobStream(const Descriptor& layer, fs::path path, std::unique_ptr<ByteStream> source, const fs::path& staging);

  // Likewise for a file of unknown size, and perhaps of unknown content.
  BlobStream(std::optional<Digest> digest, fs::path path, std::unique_ptr<ByteStream> source, const fs::path& staging);

  std::string_view next() override;
  // Reads whatever is left, so that the blob is verified and stored. Does nothing once reading has failed.
  void finish();

  [[nodiscard]] const fs::path& path() const noexcept { return path_; }
  // Once it has been read to its end.
  [[nodiscard]] const Digest& digest() const { return digest_.value(); }

 private:
  void verify();

  std::optional<Digest> digest_;
  std::optional<std::uint64_t> declared_size_;
  fs::path path_;
  std::unique_ptr<ByteStream> source_;
  std::optional<TemporaryFile> temporary_;
  Sha256 hash_;
  std::uint64_t size_ = 0;
  bool ended_ = false;
};

}  // namespace stax
