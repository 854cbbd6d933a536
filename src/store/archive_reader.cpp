#include "store/archive_reader.h"

#include <algorithm>
#include <array>
#include <utility>

#include "store/archive_handle.h"
#include "store/inflate.h"
#include "store/member_names.h"
#include "store/unusable.h"

namespace stax {
namespace {

constexpr std::uint64_t kMaxHeadersOfOneMember = std::uint64_t{4} << 20U;
constexpr std::uint64_t kMaxHeadersOnAverage = std::uint64_t{32} << 10U;

constexpr std::size_t kZipBlockBytes = std::size_t{128} << 10U;
constexpr std::array<char, 16384> kZeros{};

ArchiveMember::Kind kind_of(const Libarchive& lib, archive_entry* header) {
  switch (lib.entry_filetype(header)) {
    case AE_IFREG:
      return ArchiveMember::Kind::file;
    case AE_IFDIR:
      return ArchiveMember::Kind::folder;
    case AE_IFLNK:
      return ArchiveMember::Kind::symlink;
    default:
      return ArchiveMember::Kind::special;
  }
}

}  // namespace

// Inflates only as much as the members so far account for. libarchive itself would read headers without end, and keep
// a sparse file's map in memory however long it is.
class ArchiveReader::RationedTar final : public ByteStream {
 public:
  explicit RationedTar(ByteStream& compressed) : inflated_(inflated(compressed)) {}

  void expect_headers() { allowed_ = std::min(allowed_, delivered_ + kMaxHeadersOfOneMember); }
  void expect_content(std::uint64_t size) { allowed_ += size + kMaxHeadersOnAverage; }

  std::string_view next() override {
    if (delivered_ > allowed_) {
      throw Error(ErrorKind::invalid_input,
                  "the archive's headers are larger than the limit of 4 MiB for one entry, or 32 KiB on average",
                  "ask its publisher to pack it without extended attributes and sparse files");
    }
    const std::string_view piece = inflated_->next();
    delivered_ += piece.size();
    return piece;
  }

 private:
  std::unique_ptr<ByteStream> inflated_;
  std::uint64_t delivered_ = 0;
  std::uint64_t allowed_ = kMaxHeadersOfOneMember;
};

ArchiveReader::ArchiveReader(Format format) : format_(format), archive_(std::make_unique<ArchiveHandle>()) {}

ArchiveReader::ArchiveReader(ByteStream& tar) : ArchiveReader(Format::tar) { open_tar(tar); }

ArchiveReader::ArchiveReader(const fs::path& file, Format format) : ArchiveReader(format) {
  if (format == Format::tar) {
    open_tar(file_.emplace(file));
    return;
  }
  archive_->lib().read_support_format_zip_seekable(archive_->get());
  names_ = std::make_unique<MemberNames>(*archive_, true);
  archive_->require(names_->open_file(file, kZipBlockBytes) == ARCHIVE_OK);
}

ArchiveReader::~ArchiveReader() = default;

void ArchiveReader::open_tar(ByteStream& tar) {
  tar_ = std::make_unique<RationedTar>(tar);
  archive_->lib().read_support_format_tar(archive_->get());
  archive_->lib().read_support_format_empty(archive_->get());
  names_ = std::make_unique<MemberNames>(*archive_, false);
  archive_->open(*tar_);
}

std::optional<ArchiveMember> ArchiveReader::next_member() {
  const Libarchive& lib = archive_->lib();
  if (std::exchange(is_in_member_, false)) archive_->require(lib.read_data_skip(archive_->get()) >= ARCHIVE_WARN);
  if (tar_) tar_->expect_headers();
  archive_entry* header = nullptr;
  const int status = names_->read_header(header);
  auto names = status == ARCHIVE_OK || status == ARCHIVE_WARN ? names_->names_in(header) : std::nullopt;
  is_in_member_ = names.has_value();
  archive_->require(is_in_member_ || status == ARCHIVE_EOF);
  if (!is_in_member_) return std::nullopt;

  size_ = static_cast<std::uint64_t>(lib.entry_size(header));
  position_ = block_offset_ = 0;
  block_ = {};
  if (tar_) tar_->expect_content(size_);
  name_ = std::move(names->path);
  target_ = names->hard_link.value_or(names->symlink);
  return ArchiveMember{.kind = names->hard_link ? ArchiveMember::Kind::hard_link : kind_of(lib, header),
                       .name = name_,
                       .target = target_,
                       .size = size_,
                       .executable = (lib.entry_perm(header) & 0111U) != 0};
}

void ArchiveReader::skip_members(std::uint64_t count) {
  while (count > 0 && next_member()) --count;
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
    const int status = archive_->lib().read_data_block(archive_->get(), &data, &count, &offset);
    archive_->require(status == ARCHIVE_OK || status == ARCHIVE_EOF);
    if (status == ARCHIVE_EOF) {
      block_offset_ = size_;  // a sparse file may end in a hole
      return;
    }
    block_ = {static_cast<const char*>(data), count};
    block_offset_ = static_cast<std::uint64_t>(offset);
  }
}

}  // namespace stax
