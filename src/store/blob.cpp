#include "store/blob.h"

#include <fmt/core.h>

#include "store/size_limit.h"

namespace stax {
namespace {

Error mismatch(const Digest& digest, std::string_view finding) {
  return {ErrorKind::integrity, fmt::format("the content of {} does not match its digest: {}", digest.str(), finding),
          "try again; if it fails again, the copy at the source is damaged and must be published anew"};
}

}  // namespace

BlobStream::BlobStream(const Descriptor& layer, fs::path path)
    : digest_(layer.digest),
      declared_size_(layer.size),
      path_(std::move(path)),
      source_(std::make_unique<FileStream>(path_)) {}

BlobStream::BlobStream(const Descriptor& layer, fs::path path, std::unique_ptr<ByteStream> source,
                       const fs::path& staging)
    : BlobStream(layer.digest, std::move(path), std::move(source), staging) {
  declared_size_ = layer.size;
}

BlobStream::BlobStream(std::optional<Digest> digest, fs::path path, std::unique_ptr<ByteStream> source,
                       const fs::path& staging)
    : digest_(std::move(digest)),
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
  if (!declared_size_) SizeLimit().add_bytes(size_);
  if (declared_size_ && size_ > *declared_size_)
    throw mismatch(digest(), fmt::format("it is longer than the declared {} bytes", *declared_size_));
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
  if (declared_size_ && size_ != *declared_size_)
    throw mismatch(digest(), fmt::format("it has {} bytes instead of {}", size_, *declared_size_));
  const Digest actual = hash_.finish();
  if (digest_ && actual != digest_) throw mismatch(*digest_, "it hashes to " + actual.str());
  digest_ = actual;
}

}  // namespace stax
