#include "base/file_search.h"

#include <algorithm>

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
  const FileHandle handle = FileHandle::open(file, OpenMode::read);
  handle.seek(offset, file);
  for (std::span<char> rest = bytes; !rest.empty();) {
    const std::size_t count = handle.read_some(rest, file);
    if (count == 0) throw io_error("read", file, EIO);
    rest = rest.subspan(count);
  }
  return bytes;
}

void overwrite_part(const fs::path& file, std::uint64_t offset, std::string_view bytes) {
  const FileHandle handle = FileHandle::open(file, OpenMode::update);
  handle.seek(offset, file);
  handle.write_all(bytes, file);
}

}  // namespace stax
