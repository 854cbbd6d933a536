#include "store/archive_reader.h"

#include <algorithm>
#include <array>
#include <new>
#include <string>

#include "base/text.h"
#include "store/libarchive.h"
#include "store/unusable.h"

namespace stax {
namespace {

// libarchive converts names to the thread's locale, and under UTF-8 it also composes their accents. Under "C" it fails
// to convert a tar's name and hands over the bytes as they are. A zip's name it would drop instead.
constexpr const char* kTarLocale = "C";
constexpr const char* kZipLocale = "C.UTF-8";

constexpr std::size_t kZipBlockBytes = std::size_t{128} << 10U;
constexpr std::array<char, 16384> kZeros{};

class LocaleScope {
 public:
  explicit LocaleScope(locale_t locale) : previous_(uselocale(locale)) {}
  LocaleScope(const LocaleScope&) = delete;
  LocaleScope& operator=(const LocaleScope&) = delete;
  ~LocaleScope() { uselocale(previous_); }

 private:
  locale_t previous_;
};

std::string_view text_of(const char* text) { return text == nullptr ? std::string_view() : text; }

ArchiveEntry::Kind kind_of(const Libarchive& lib, archive_entry* header) {
  if (lib.entry_hardlink(header) != nullptr) return ArchiveEntry::Kind::hard_link;
  switch (lib.entry_filetype(header)) {
    case AE_IFREG:
      return ArchiveEntry::Kind::file;
    case AE_IFDIR:
      return ArchiveEntry::Kind::folder;
    case AE_IFLNK:
      return ArchiveEntry::Kind::symlink;
    default:
      return ArchiveEntry::Kind::special;
  }
}

}  // namespace

ArchiveReader::ArchiveReader(const char* locale_name)
    : lib_(std::make_unique<Libarchive>()),
      locale_(newlocale(LC_CTYPE_MASK, locale_name, nullptr), [](locale_t locale) { freelocale(locale); }),
      archive_(lib_->read_new(), lib_->read_free) {
  if (!archive_) throw std::bad_alloc();
}

ArchiveReader::ArchiveReader(ByteStream& tar) : ArchiveReader(kTarLocale) {
  source_ = &tar;
  lib_->read_support_format_tar(archive_.get());
  lib_->read_support_format_empty(archive_.get());
  lib_->read_support_filter_xz(archive_.get());
  lib_->read_support_filter_bzip2(archive_.get());
  const auto read = [](archive*, void* context, const void** buffer) -> la_ssize_t {
    auto& self = *static_cast<ArchiveReader*>(context);
    try {
      const std::string_view piece = self.source_->next();
      *buffer = piece.data();
      return static_cast<la_ssize_t>(piece.size());
    } catch (...) {
      self.source_error_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  const LocaleScope scope(locale_.get());
  if (lib_->read_open(archive_.get(), this, nullptr, read, nullptr) != ARCHIVE_OK) fail();
}

ArchiveReader::ArchiveReader(const fs::path& zip) : ArchiveReader(kZipLocale) {
  lib_->read_support_format_zip_seekable(archive_.get());
  const LocaleScope scope(locale_.get());
  if (lib_->read_open_filename(archive_.get(), zip.c_str(), kZipBlockBytes) != ARCHIVE_OK) fail();
}

ArchiveReader::~ArchiveReader() = default;

std::optional<ArchiveEntry> ArchiveReader::next_entry() {
  const LocaleScope scope(locale_.get());
  archive_entry* header = nullptr;
  const int status = lib_->read_next_header(archive_.get(), &header);
  if (source_error_) fail();
  if (status == ARCHIVE_EOF) return std::nullopt;
  if ((status != ARCHIVE_OK && status != ARCHIVE_WARN) || lib_->entry_pathname(header) == nullptr) fail();

  size_ = static_cast<std::uint64_t>(lib_->entry_size(header));
  position_ = block_offset_ = 0;
  block_ = {};
  const ArchiveEntry::Kind kind = kind_of(*lib_, header);
  return ArchiveEntry{.kind = kind,
                      .name = lib_->entry_pathname(header),
                      .target = text_of(kind == ArchiveEntry::Kind::hard_link ? lib_->entry_hardlink(header)
                                                                              : lib_->entry_symlink(header)),
                      .size = size_,
                      .executable = (lib_->entry_perm(header) & 0111U) != 0};
}

std::string_view ArchiveReader::next() {
  if (block_.empty() && position_ >= block_offset_) read_block();
  const std::string_view piece =
      position_ < block_offset_
          ? std::string_view(kZeros.data(), std::min<std::uint64_t>(kZeros.size(), block_offset_ - position_))
          : std::exchange(block_, {});
  position_ += piece.size();
  if (position_ > size_) throw unusable_content("the archive holds more data than it declares");
  return piece;
}

void ArchiveReader::read_block() {
  while (block_.empty()) {
    const void* data = nullptr;
    std::size_t count = 0;
    la_int64_t offset = 0;
    const int status = lib_->read_data_block(archive_.get(), &data, &count, &offset);
    if (status == ARCHIVE_EOF) {
      block_offset_ = size_;  // a sparse file may end in a hole
      return;
    }
    if (status != ARCHIVE_OK) fail();
    block_ = {static_cast<const char*>(data), count};
    block_offset_ = static_cast<std::uint64_t>(offset);
  }
}

void ArchiveReader::fail() const {
  if (source_error_) std::rethrow_exception(source_error_);
  throw unusable_content("cannot read the archive: " + printable(text_of(lib_->error_string(archive_.get()))));
}

}  // namespace stax
