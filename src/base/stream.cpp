#include "base/stream.h"

#include <fmt/core.h>

#include "base/sha256.h"

namespace stax {

FileStream::FileStream(fs::path path)
    : path_(std::move(path)), file_(FileHandle::open(path_, OpenMode::read)), buffer_(std::size_t{128} << 10U) {}

std::string_view FileStream::next() { return {buffer_.data(), file_.read_some(buffer_, path_)}; }

Digest hash_stream(ByteStream& stream) {
  Sha256 hash;
  for (std::string_view piece = stream.next(); !piece.empty(); piece = stream.next()) hash.update(piece);
  return hash.finish();
}

std::string read_all(ByteStream& stream, std::uint64_t limit, std::string_view what) {
  std::string bytes;
  for (std::string_view piece = stream.next(); !piece.empty(); piece = stream.next()) {
    if (bytes.size() + piece.size() > limit) {
      throw Error(ErrorKind::invalid_input, fmt::format("{} is larger than the limit of {} MiB", what, limit >> 20U));
    }
    bytes += piece;
  }
  return bytes;
}

}  // namespace stax
