// libarchive is always linked on Windows, so this calls it without the table.

#include "store/member_names.h"

#include "base/windows/win32.h"

namespace stax {
namespace {

std::optional<std::string> text_of(const wchar_t* text) {
  return text == nullptr ? std::nullopt : std::optional(win32::narrow(text));
}

}  // namespace

// A name that does not say how it is encoded would be read in a code page of this machine.
MemberNames::MemberNames(const ArchiveHandle& archive, bool is_zip) : archive_(archive) {
  archive_.require(archive_read_set_format_option(archive_.get(), is_zip ? "zip" : "tar", "hdrcharset", "UTF-8") ==
                   ARCHIVE_OK);
}

int MemberNames::open_file(const fs::path& file, std::size_t block_size) const {
  return archive_read_open_filename_w(archive_.get(), win32::long_path(file).c_str(), block_size);
}

int MemberNames::read_header(archive_entry*& header) const { return archive_read_next_header(archive_.get(), &header); }

std::optional<MemberNames::Names> MemberNames::names_in(archive_entry* header) const {
  const std::optional<std::string> path = text_of(archive_entry_pathname_w(header));
  if (!path) return std::nullopt;
  return Names{*path, text_of(archive_entry_hardlink_w(header)), text_of(archive_entry_symlink_w(header)).value_or("")};
}

}  // namespace stax
