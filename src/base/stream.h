#pragma once

#include <stax/digest.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/file.h"

namespace stax {

// Bytes that arrive piece by piece. Streams stack: a download under a verifier under an inflater.
class ByteStream {
 public:
  virtual ~ByteStream() = default;

  // The next piece, valid until the next call. It is empty only at the end.
  [[nodiscard]] virtual std::string_view next() = 0;
};

class StringStream final : public ByteStream {
 public:
  explicit StringStream(std::string bytes) : bytes_(std::move(bytes)) {}

  std::string_view next() override { return std::exchange(delivered_, true) ? std::string_view() : bytes_; }

 private:
  std::string bytes_;
  bool delivered_ = false;
};

class FileStream final : public ByteStream {
 public:
  explicit FileStream(fs::path path);

  std::string_view next() override;

 private:
  fs::path path_;
  FileHandle file_;
  std::vector<char> buffer_;
};

[[nodiscard]] Digest hash_stream(ByteStream& stream);

// The rest of `stream`. More than `limit` bytes are refused, in a message that calls them `what`.
[[nodiscard]] std::string read_all(ByteStream& stream, std::uint64_t limit, std::string_view what);

}  // namespace stax
