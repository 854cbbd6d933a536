#include "toolchain/binary_file.h"

#include <algorithm>

#include "base/file_search.h"

namespace stax {

std::string BinaryFile::bytes(std::uint64_t offset, std::size_t size) const {
  if (std::error_code gone; offset + size > fs::file_size(file_, gone) || gone) throw damaged();
  return read_part(file_, offset, size);
}

std::uint64_t BinaryFile::number(std::uint64_t offset, std::size_t size) const {
  std::string digits = bytes(offset, size);
  if (!is_big_endian_) std::ranges::reverse(digits);
  std::uint64_t value = 0;
  for (const char digit : digits) value = value << 8U | static_cast<unsigned char>(digit);
  return value;
}

std::string BinaryFile::text(std::uint64_t offset) const {
  constexpr std::size_t kLongestText = std::size_t{64} << 10U;
  const std::string rest = read_part(file_, offset, kLongestText);
  return rest.substr(0, rest.find('\0'));
}

Error BinaryFile::damaged() const {
  return {ErrorKind::unusable, file_.string() + " is damaged: its headers point outside it", "build it again"};
}

}  // namespace stax
