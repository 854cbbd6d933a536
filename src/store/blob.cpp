#include "store/blob.h"

#include <fmt/core.h>

namespace stax {
namespace {

Error mismatch(const Descriptor& layer, std::string_view finding) {
  return {ErrorKind::integrity,
          fmt::format("the content of {} does not match its digest: {}", layer.digest.str(), finding),
          "try again; if it fails again, the copy at the source is damaged and must be published anew"};
}

}  // namespace

BlobStream::BlobStream(const Descriptor& layer, fs::path path)
    : layer_(layer), path_(std::move(path)), source_(std::make_unique<FileStream>(path_)) {}

BlobStream::BlobStream(const Descriptor& layer, fs::path path, std::unique_ptr<ByteStream> source,
                       const fs::path& staging)
    : layer_(layer),
      path_(std::move(path)),
      source_(std::move(source)),
      temporary_(std::in_place, staging, path_, kBlobMode) {}

std::string_view BlobStream::next() {
  if (std::exchange(ended_, true)) return {};  // stays set if anything below throws
  const std::string_view piece = source_->next();
  if (piece.empty()) {
    verify();
    if (temporary_) temporary_->publish(Durability::disposable);
    return {};
  }
  size_ += piece.size();
  if (size_ > layer_.size) throw mismatch(layer_, fmt::format("it is longer than the declared {} bytes", layer_.size));
  hash_.update(piece);
  if (temporary_) temporary_->append(piece);
  ended_ = false;
  return piece;
}

void BlobStream::finish() {
  while (!next().empty()) {
  }
}

void BlobStream::verify() {
  if (size_ != layer_.size) throw mismatch(layer_, fmt::format("it has {} bytes instead of {}", size_, layer_.size));
  const Digest actual = hash_.finish();
  if (actual != layer_.digest) throw mismatch(layer_, "it hashes to " + actual.str());
}

}  // namespace stax
