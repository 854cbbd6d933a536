#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "base/file.h"
#include "base/sha256.h"
#include "base/stream.h"
#include "model/descriptor.h"

namespace stax {

// A read-only file that is removed again unless it is published. It is not synced: readers check its digest.
class DraftFile {
 public:
  explicit DraftFile(const fs::path& folder);
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile();

  void append(std::string_view bytes) const { file_.write_all(bytes, path_); }
  void publish(const fs::path& destination);

 private:
  fs::path path_;
  FileHandle file_;
};

// A layer's bytes, checked as they go by. A wrong size or digest is an `integrity` error.
class BlobStream final : public ByteStream {
 public:
  // Reads the blob that is stored at `path`.
  BlobStream(const Descriptor& layer, fs::path path);
  // Reads `source` and saves it in `staging`. It moves to `path` once it has proved right.
  BlobStream(const Descriptor& layer, fs::path path, std::unique_ptr<ByteStream> source, const fs::path& staging);

  std::string_view next() override;
  // Reads whatever is left, so that the blob is verified and stored. Does nothing once reading has failed.
  void finish();

  [[nodiscard]] const fs::path& path() const noexcept { return path_; }

 private:
  void verify();

  const Descriptor& layer_;
  fs::path path_;
  std::unique_ptr<ByteStream> source_;
  std::optional<DraftFile> draft_;
  Sha256 hash_;
  std::uint64_t size_ = 0;
  bool ended_ = false;
};

}  // namespace stax
