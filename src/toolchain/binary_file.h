#pragma once

#include <cstdint>
#include <string>

#include "base/file.h"

namespace stax {

// Reads the headers of a program or a library, which may be too large to read whole.
class BinaryFile {
 public:
  explicit BinaryFile(fs::path file, bool is_big_endian = false)
      : file_(std::move(file)), is_big_endian_(is_big_endian) {}

  // These throw if the file ends first.
  [[nodiscard]] std::string bytes(std::uint64_t offset, std::size_t size) const;
  [[nodiscard]] std::uint64_t number(std::uint64_t offset, std::size_t size) const;
  // Up to the next zero byte.
  [[nodiscard]] std::string text(std::uint64_t offset) const;

  [[nodiscard]] Error damaged() const;

 private:
  fs::path file_;
  bool is_big_endian_;
};

}  // namespace stax
