#include "oci/verified_blob.h"

#include <fmt/core.h>

#include "base/sha256.h"
#include "base/temporary.h"

namespace stax {
namespace {

constexpr std::uint64_t kMaxBytesInMemory = std::uint64_t{1} << 20U;

// The name is gone before the first byte is written, so that even a killed run leaves nothing behind.
std::pair<FileHandle, std::unique_ptr<ByteStream>> nameless_file(const fs::path& scratch) {
  const TemporaryFolder folder(scratch);
  const fs::path path = folder.path() / "blob";
  FileHandle writer = FileHandle::open(path, OpenMode::create_new, 0600);
  return {std::move(writer), std::make_unique<FileStream>(path)};
}

}  // namespace

void copy_verified(ByteStream& source, const Descriptor& blob, const std::function<void(std::string_view)>& keep) {
  Sha256 hash;
  std::uint64_t size = 0;
  for (std::string_view piece = source.next(); !piece.empty(); piece = source.next()) {
    size += piece.size();
    if (size > blob.size) break;
    hash.update(piece);
    keep(piece);
  }
  if (size != blob.size || hash.finish() != blob.digest) {
    throw Error(ErrorKind::integrity,
                fmt::format("the content given for blob {} does not match that digest and its size of {} bytes",
                            blob.digest.str(), blob.size),
                "check where it came from, and try again");
  }
}

std::unique_ptr<ByteStream> verified_blob(ByteStream& source, const Descriptor& blob, const fs::path& scratch) {
  if (blob.size <= kMaxBytesInMemory) {
    std::string bytes;
    copy_verified(source, blob, [&](std::string_view piece) { bytes += piece; });
    return std::make_unique<StringStream>(std::move(bytes));
  }
  auto file = nameless_file(scratch);
  copy_verified(source, blob, [&](std::string_view piece) { file.first.write_all(piece, scratch); });
  return std::move(file.second);
}

}  // namespace stax
