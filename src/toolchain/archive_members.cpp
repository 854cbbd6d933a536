#include "toolchain/archive_members.h"

#include <algorithm>
#include <charconv>

#include "base/file_search.h"
#include "base/text.h"

namespace stax {

bool visit_members(const fs::path& archive, const std::function<bool(const ArchivedObject&)>& visit) {
  constexpr std::string_view kArchiveMagic = "!<arch>\n";
  constexpr std::size_t kMemberHeader = 60;
  constexpr std::size_t kShortestObject = 20;
  if (!fs::is_regular_file(archive) || read_part(archive, 0, kArchiveMagic.size()) != kArchiveMagic) return false;
  const std::uint64_t end = fs::file_size(archive);
  for (std::uint64_t at = kArchiveMagic.size(); at < end;) {
    const std::string header = read_part(archive, at, kMemberHeader);
    std::uint64_t size = 0;
    at += kMemberHeader;
    if (at > end || std::from_chars(&header[48], &header[58], size).ec != std::errc() || size > end - at) return false;
    // BSD's format has a long name before the member's bytes.
    std::uint64_t name_size = 0;
    if (header.starts_with("#1/")) std::from_chars(&header[3], &header[16], name_size);
    name_size = std::min(name_size, size);
    const std::string name = name_size == 0 ? header : read_part(archive, at, name_size);
    const bool is_index = name.starts_with("__.SYMDEF") || (header.starts_with('/') && !is_digit(header[1]));
    if (!is_index && size - name_size >= kShortestObject && !visit({at + name_size, size - name_size})) break;
    at += size + (size % 2);
  }
  return true;
}

}  // namespace stax
