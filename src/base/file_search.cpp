#include "base/file_search.h"

#include <algorithm>
#include <fstream>

#include "base/stream.h"

namespace stax {

std::vector<std::uint64_t> find_in_file(const fs::path& file, std::string_view text) {
  std::vector<std::uint64_t> offsets;
  FileStream bytes(file);
  std::string window;
  std::uint64_t window_start = 0;
  for (std::string_view piece = bytes.next(); !piece.empty(); piece = bytes.next()) {
    const std::size_t searched = window.size() - std::min(window.size(), text.size() - 1);
    window.erase(0, searched).append(piece);
    window_start += searched;
    for (std::size_t at = window.find(text); at != std::string::npos; at = window.find(text, at + 1))
      offsets.push_back(window_start + at);
  }
  return offsets;
}

std::string read_part(const fs::path& file, std::uint64_t offset, std::size_t size) {
  std::string bytes(std::min<std::uintmax_t>(size, std::max<std::uintmax_t>(fs::file_size(file), offset) - offset),
                    '\0');
  std::ifstream stream(file, std::ios::binary);
  if (!stream.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), std::ssize(bytes)))
    throw io_error("read", file);
  return bytes;
}

void overwrite_part(const fs::path& file, std::uint64_t offset, std::string_view bytes) {
  std::fstream stream(file, std::ios::binary | std::ios::in | std::ios::out);
  stream.seekp(static_cast<std::streamoff>(offset)) << bytes;
  if (!stream.flush()) throw io_error("write", file);
}

}  // namespace stax
