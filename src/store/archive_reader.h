#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/file.h"
#include "base/stream.h"

namespace stax {

class ArchiveHandle;
class MemberNames;

// Its texts are valid until the next member is read.
struct ArchiveMember {
  enum class Kind : std::uint8_t { file, folder, symlink, hard_link, special };

  Kind kind = Kind::file;
  std::string_view name;
  std::string_view target;  // of a link
  std::uint64_t size = 0;   // the content is never longer
  bool executable = false;
};

// Walks an archive. As a stream, it is the content of the current member.
class ArchiveReader final : public ByteStream {
 public:
  enum class Format : std::uint8_t { tar, zip };

  // A tar, which may be compressed. Names come byte for byte, whatever the locale.
  explicit ArchiveReader(ByteStream& tar);
  // A zip keeps modes and links at its end, so it has to be a file.
  ArchiveReader(const fs::path& file, Format format);
  ArchiveReader(const ArchiveReader&) = delete;
  ArchiveReader& operator=(const ArchiveReader&) = delete;
  ~ArchiveReader() override;

  [[nodiscard]] Format format() const noexcept { return format_; }
  [[nodiscard]] std::optional<ArchiveMember> next_member();
  void skip_members(std::uint64_t count);
  std::string_view next() override;

 private:
  class RationedTar;

  explicit ArchiveReader(Format format);

  void open_tar(ByteStream& tar);
  void read_block();

  Format format_;
  std::optional<FileStream> file_;
  std::unique_ptr<RationedTar> tar_;
  std::unique_ptr<ArchiveHandle> archive_;
  std::unique_ptr<MemberNames> names_;

  std::string name_;
  std::string target_;
  bool is_in_member_ = false;
  std::uint64_t size_ = 0;
  std::uint64_t position_ = 0;
  std::uint64_t block_offset_ = 0;  // beyond position_ where a sparse file has a hole
  std::string_view block_;
};

}  // namespace stax
