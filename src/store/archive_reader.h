#pragma once

#include <clocale>
#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string_view>
#include <type_traits>

#include "base/file.h"
#include "base/stream.h"

struct archive;

namespace stax {

struct Libarchive;

// Its texts are valid until the next entry is read.
struct ArchiveEntry {
  enum class Kind : std::uint8_t { file, folder, symlink, hard_link, special };

  Kind kind = Kind::file;
  std::string_view name;
  std::string_view target;  // of a link
  std::uint64_t size = 0;   // the content is never longer
  bool executable = false;
};

// Walks an archive. As a stream, it is the content of the current entry.
class ArchiveReader final : public ByteStream {
 public:
  // A tar, which may be compressed with xz or bzip2. Names come byte for byte, whatever the locale.
  explicit ArchiveReader(ByteStream& tar);
  // A zip keeps modes and links at its end, so it has to be a file.
  explicit ArchiveReader(const fs::path& zip);
  ArchiveReader(const ArchiveReader&) = delete;
  ArchiveReader& operator=(const ArchiveReader&) = delete;
  ~ArchiveReader() override;

  [[nodiscard]] std::optional<ArchiveEntry> next_entry();
  std::string_view next() override;

 private:
  explicit ArchiveReader(const char* locale_name);

  void read_block();
  [[noreturn]] void fail() const;

  std::unique_ptr<const Libarchive> lib_;
  std::unique_ptr<std::remove_pointer_t<locale_t>, void (*)(locale_t)> locale_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  ByteStream* source_ = nullptr;
  std::exception_ptr source_error_;  // an exception must not pass through C code

  std::uint64_t size_ = 0;
  std::uint64_t position_ = 0;
  std::uint64_t block_offset_ = 0;  // beyond position_ where a sparse file has a hole
  std::string_view block_;
};

}  // namespace stax
